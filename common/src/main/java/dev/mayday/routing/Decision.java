package dev.mayday.routing;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.Location;
import dev.mayday.routing.Reason.Topic;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where a caller is, which PSAPs to try, and, when asked, why. */
public final class Decision {
  /** A shape as large as a country touches more PSAPs than any caller would wait for. */
  private static final int MAX_PSAPS = 32;

  private final ServiceUrn service;
  private final @Nullable Placement placement;
  private final List<Match> matches;
  private final List<Uri> psaps;
  private final List<Supplier<String>> passedOver;

  Decision(
      ServiceUrn service,
      @Nullable Placement placement,
      List<Match> matches,
      Uri defaultPsap,
      List<Supplier<String>> passedOver) {
    this.service = service;
    this.placement = placement;
    this.matches = matches.size() < MAX_PSAPS ? matches : matches.subList(0, MAX_PSAPS - 1);
    this.passedOver = passedOver;
    psaps = new ArrayList<>(this.matches.size() + 1);
    for (Match match : this.matches) {
      addOnce(match.psap());
    }
    addOnce(defaultPsap);
  }

  private void addOnce(Uri psap) {
    if (!psaps.contains(psap)) {
      psaps.add(psap);
    }
  }

  /** Best first, none twice, and at least the default PSAP. */
  public List<Uri> psapUris() {
    return psaps;
  }

  /** The same as text. */
  public List<String> psaps() {
    return psaps.stream().map(Uri::toString).toList();
  }

  public @Nullable Location location() {
    return placement == null ? null : placement.location();
  }

  public Source source() {
    return placement == null ? Source.NONE : placement.source();
  }

  /** Whether no area or rule matched, which leaves only the default PSAP. */
  public boolean isDefault() {
    return matches.isEmpty();
  }

  /** Puts the decision into words, anew at each call. */
  public List<Reason> reasons() {
    List<Reason> reasons = new ArrayList<>();
    passedOver.forEach(note -> reasons.add(new Reason(Topic.LOCATION, note.get())));
    if (placement == null) {
      reasons.add(new Reason(Topic.LOCATION, "Nothing placed the caller."));
    } else {
      reasons.add(placement.reason());
      explainService(reasons);
      matches.forEach(match -> reasons.add(new Reason(Topic.AREA, match.describe())));
    }
    String order = String.join(", then ", psaps());
    String chosen = matches.isEmpty() ? "That leaves the default PSAP, " : "The PSAPs to try are ";
    reasons.add(new Reason(Topic.PSAP, chosen + order + "."));
    return reasons;
  }

  private void explainService(List<Reason> reasons) {
    ServiceUrn real = service.withoutTest();
    if (service.isTest()) {
      reasons.add(new Reason(Topic.AREA, "A test call is routed as " + real + " is."));
    }
    if (matches.isEmpty() || !matches.get(0).service().equals(real)) {
      String instead = matches.isEmpty() ? "" : ", so " + matches.get(0).service() + " is used";
      reasons.add(
          new Reason(
              Topic.AREA,
              "No area or civic rule for " + real + " holds the caller" + instead + "."));
    }
  }
}
