package dev.mayday.lab.psap;

import dev.mayday.lab.psap.CallRecord.Way;
import dev.mayday.lab.psap.PsapSettings.Lookups;
import dev.mayday.location.Geolocation;
import dev.mayday.location.Location;
import dev.mayday.location.LocationReading;
import dev.mayday.location.LocationReading.Missing;
import dev.mayday.location.PidfLo;
import dev.mayday.mime.Body;
import dev.mayday.routing.LocationServers;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Scheduler;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.PoolOptions;
import io.vertx.ext.web.client.HttpRequest;
import io.vertx.ext.web.client.WebClient;
import io.vertx.ext.web.client.WebClientOptions;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds out where one loop's callers are: from the body, from a location URI, or by the reference
 * key over Le. It asks again while a call lasts, and only so often in a second for all calls.
 */
final class Locator {
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final int MOST_CONNECTIONS = 16;

  private final Lookups settings;
  private final Scheduler scheduler;
  private final Journal journal;
  private final LocationServers servers;
  private final WebClient le;
  private long second;
  private int askedInSecond;

  Locator(Vertx vertx, Lookups settings, Scheduler scheduler, Journal journal) {
    this.settings = settings;
    this.scheduler = scheduler;
    this.journal = journal;
    servers = new LocationServers(vertx, settings.servers(), PATIENCE);
    le =
        WebClient.create(
            vertx,
            new WebClientOptions().setFollowRedirects(false),
            new PoolOptions().setHttp1MaxSize(MOST_CONNECTIONS));
  }

  /** One call's sources of location. */
  final class Watch {
    private final CallRecord call;
    private @Nullable String reference;
    private @Nullable String key;
    private Scheduler.Timer next = Scheduler.Timer.NONE;

    Watch(CallRecord call) {
      this.call = call;
      this.key = settings.le() == null ? null : keyAmong(call.asserted());
    }

    /** The request that begins the call. Nothing but a number crosses a gateway to the PSTN. */
    void begin(SipRequest request) {
      if (!Directory.isNumber(call.psap())) {
        take(request);
      }
      ask();
    }

    /** A request within the call. */
    void update(SipRequest request) {
      if (!Directory.isNumber(call.psap()) && take(request)) {
        ask();
      }
    }

    void stop() {
      next.cancel();
    }

    /** True if the request holds a location URI. */
    private boolean take(SipRequest request) {
      List<String> uris = Geolocation.uris(request);
      Location location = byValue(Body.of(request), uris);
      if (location != null) {
        journal.note(call, Way.VALUE, location);
      }
      for (String uri : uris) {
        if (uri.regionMatches(true, 0, "http", 0, 4)) {
          reference = uri;
          return true;
        }
      }
      return false;
    }

    private void ask() {
      next.cancel();
      if (reference == null && key == null) {
        return;
      }
      if (!mayAsk()) {
        call.missed("Not asked: location-rate was reached");
      } else if (reference != null) {
        dereference(reference);
      } else if (key != null) {
        lookUp(key);
      }
      if (call.isWatched()) {
        next = scheduler.schedule(settings.refresh().toMillis(), this::ask);
      }
    }

    private void dereference(String text) {
      URI uri = LocationServers.parse(text);
      if (uri != null && servers.allows(uri)) {
        hear(Way.REFERENCE, servers.dereference(uri), "The location URI ");
        return;
      }
      call.missed("The location URI's host is not among location-servers");
      reference = null;
      if (key != null) {
        lookUp(key);
      }
    }

    private void lookUp(String digits) {
      hear(Way.KEY, askLe(digits), "Asked for the key, Le ");
    }

    private void hear(Way way, Future<LocationReading> reading, String who) {
      scheduler
          .adopt(reading)
          .onSuccess(
              read -> {
                if (read.location() != null) {
                  journal.note(call, way, read.location());
                } else if (read instanceof Missing missing) {
                  call.missed(who + missing.why());
                }
              });
    }
  }

  /** The part that Geolocation names, or else any that states a location. */
  private static @Nullable Location byValue(Body body, List<String> uris) {
    for (String uri : uris) {
      Body part = Geolocation.isByValue(uri) ? body.findByContentId(uri) : null;
      Location location = part == null ? null : PidfLo.read(part.content()).location();
      if (location != null) {
        return location;
      }
    }
    for (Body part : body.findAll(PidfLo.MEDIA_TYPE)) {
      Location location = PidfLo.read(part.content()).location();
      if (location != null) {
        return location;
      }
    }
    return null;
  }

  /** A key takes the place of every identity (TS 24.229 5.11.3), and so it stands alone. */
  private static @Nullable String keyAmong(List<String> asserted) {
    if (asserted.size() != 1) {
      return null;
    }
    Uri uri = Uri.parse(asserted.get(0));
    String user = uri == null ? null : uri.user();
    String digits = user == null ? "" : user.substring(user.startsWith("+") ? 1 : 0);
    return Syntax.number(digits) < 0 ? null : digits;
  }

  private boolean mayAsk() {
    long now = scheduler.now() / 1000;
    askedInSecond = now == second ? askedInSecond + 1 : 1;
    second = now;
    return askedInSecond <= settings.perSecond();
  }

  private Future<LocationReading> askLe(String digits) {
    String base = String.valueOf(settings.le());
    HttpRequest<Buffer> request =
        le.getAbs(base + (base.endsWith("/") ? "" : "/") + digits)
            .putHeader("Accept", PidfLo.MEDIA_TYPE)
            .timeout(PATIENCE.toMillis());
    if (settings.leToken() != null) {
      request.bearerTokenAuthentication(settings.leToken());
    }
    return request
        .send()
        .map(
            response ->
                response.statusCode() == 200 && response.body() != null
                    ? PidfLo.read(response.body().getBytes())
                    : new Missing("answered with HTTP status " + response.statusCode()))
        .otherwise(new Missing("could not be reached"));
  }
}
