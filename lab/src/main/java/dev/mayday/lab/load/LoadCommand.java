package dev.mayday.lab.load;

import dev.mayday.lab.phone.Access;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.service.HttpRoutes;
import dev.mayday.service.HttpSettings;
import dev.mayday.service.Metrics;
import dev.mayday.service.StartException;
import dev.mayday.sip.message.HostPort;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code mayday load}. */
@Command(name = "load", description = "Places calls at a set rate, and reports how they fared.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
public final class LoadCommand implements Callable<Integer> {
  private static final int FAILED = 1;

  /** Long enough for a scrape of the final counts. */
  private static final long LAST_SCRAPE_SECONDS = 3;

  @Spec private CommandSpec spec;
  @Mixin private Access access;
  @Mixin private PlanOptions planOptions;
  @Mixin private Places places;

  @Option(
      names = "--target",
      paramLabel = "TARGET",
      defaultValue = "112",
      description = "What emergency callers dial. Default: 112.")
  private Dialling target;

  @Option(
      names = "--home",
      paramLabel = "FILE",
      defaultValue = "${sys:mayday.home:-.}/deploy/lab/home.yaml",
      description = "The settings of the home network whose users call. Default: the lab's.")
  private Path home;

  @Option(
      names = "--users",
      paramLabel = "N",
      description = "For each kind of caller that registers. Default: 500.")
  private int usersEach = 500;

  @Option(
      names = "--warm-up",
      paramLabel = "TIME",
      description =
          "The generator first calls itself, never the P-CSCF, for this long. Default: 1s.")
  private Duration warmUp = Duration.ofSeconds(1);

  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      arity = "0..1",
      fallbackValue = "127.0.0.1:9150",
      description = "Serves /metrics for the load dashboard; alone, on ${FALLBACK-VALUE}.")
  private @Nullable HostPort metricsAddress;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Writes a report with charts.")
  private @Nullable Path report;

  @Option(names = "--json", description = "Prints one JSON object in place of the summary.")
  private boolean json;

  @Override
  public Integer call() throws InterruptedException {
    Plan plan;
    try {
      plan = planOptions.toPlan();
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage(), e);
    }
    if (usersEach < 1) {
      throw new ParameterException(spec.commandLine(), "--users must be 1 or more");
    }
    places.load();
    if (report != null) {
      write(
          report,
          "",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND); // Fails before the run.
    }
    // One loop, so that every phone runs on the generator's thread.
    VertxOptions options =
        new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true);
    Vertx vertx = Vertx.vertx(options);
    try (Metrics metrics = new Metrics()) {
      if (metricsAddress != null) {
        serve(metrics, vertx, metricsAddress);
      }
      return prepareAndRun(
          vertx, plan, metricsAddress == null ? new CompositeMeterRegistry() : metrics.registry());
    } finally {
      vertx.close().await();
    }
  }

  private int prepareAndRun(Vertx vertx, Plan plan, MeterRegistry meters)
      throws InterruptedException {
    Phone phone = Phone.start(vertx, access.settings()).await();
    List<Dialling> calls = places.applyTo(target);
    try (Interruption interruption = new Interruption();
        Users users = new Users(vertx, access.settings(), home, plan.timeout())) {
      Callers callers =
          new Callers(
              plan.mix(), phone, calls, users, (int) Math.min(usersEach, plan.schedule().calls()));
      if (!warmUp.isZero()) {
        Rehearsal.run(vertx, plan, calls, warmUp);
      }
      Tally tally =
          new Tally(
              plan.schedule(),
              ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime,
              meters);
      Generator generator = new Generator(plan, phone.scheduler(), callers, tally);
      String pcscf = access.settings().pcscf() + " over " + access.settings().transport();
      interruption.onSignal(
          () -> {
            generator.stop();
            err().println("Stopping: no more calls start, and those that are up are being ended.");
          });
      err()
          .printf(
              "Calling %s: %s.%nMix %s, from %s, held for %s.%n",
              pcscf, plan.schedule(), plan.mix(), places.describe(), Figures.length(plan.hold()));
      run(generator, tally);
      show(new Result(plan, pcscf, places.describe(), tally, interruption.happened()));
      if (metricsAddress != null && !interruption.happened()) {
        vertx.timer(LAST_SCRAPE_SECONDS, TimeUnit.SECONDS).await();
      }
      return interruption.exitWith(tally.all().failed == 0 ? ExitCode.OK : FAILED);
    } catch (Users.RegistrationException e) {
      err().println(e.getMessage());
      return FAILED;
    }
  }

  /** Progress is printed on this thread, since a terminal or a pipe may block. */
  private void run(Generator generator, Tally tally) throws InterruptedException {
    BlockingQueue<Optional<Second>> progress = new LinkedBlockingQueue<>();
    tally.watch(second -> progress.add(Optional.of(second)));
    generator.run().onComplete(over -> progress.add(Optional.empty()));
    for (Optional<Second> next = progress.take(); next.isPresent(); next = progress.take()) {
      Terminal.progress(next.get(), err());
    }
  }

  private PrintWriter err() {
    return spec.commandLine().getErr();
  }

  private void show(Result result) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(result.toJson().encode());
    } else {
      Terminal.summary(result, out);
    }
    String bottleneck = result.tally().bottleneck();
    if (bottleneck != null) {
      err().println(bottleneck);
    }
    if (result.tally().heardNothing()) {
      err()
          .println(
              "No final response came from "
                  + result.pcscf()
                  + ". If no P-CSCF runs there, `mayday up` starts one.");
    }
    if (report != null) {
      write(report, HtmlReport.of(result));
      err().println("The report is in " + report);
    }
  }

  private static void serve(Metrics metrics, Vertx vertx, HostPort address) {
    HostPort listen = new HostPort(address.host(), address.portOr(9150));
    HttpRoutes http = new HttpRoutes(vertx, new HttpSettings(listen, "http://" + listen, null));
    metrics.addTo(http);
    http.listen().await();
  }

  private static void write(Path file, String text, OpenOption... how) {
    try {
      Files.writeString(file, text, how);
    } catch (NoSuchFileException e) {
      throw new StartException("Cannot write the report " + file + ": there is no such folder", e);
    } catch (AccessDeniedException e) {
      throw new StartException("Cannot write the report " + file + ": permission denied", e);
    } catch (IOException e) {
      throw new StartException("Cannot write the report " + e.getMessage(), e);
    }
  }
}
