package dev.mayday.lab;

import dev.mayday.ims.AlternativeService;
import dev.mayday.lab.phone.Answer;
import dev.mayday.routing.Reason;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** Puts what the network did into words, and into JSON. */
final class Report {
  private static final int WIDTH = 100;
  private static final int MARGIN = 12;

  private Report() {}

  static void print(Answer answer, boolean isMessage, PrintWriter out) {
    out.println(printable(headline(answer, isMessage)));
    AlternativeService alternative = answer.alternativeService();
    if (alternative != null) {
      out.println("The network says: " + printable(alternative.reason()));
    }
    if (answer.status() == 380) {
      out.println("The phone would now use the circuit-switched network.");
    }
    print(answer.reasons(), out);
  }

  private static String headline(Answer answer, boolean isMessage) {
    String time = time(answer);
    if (!answer.isSuccess()) {
      return "Failed after " + time + ": " + answer.status() + " " + answer.response().reason();
    }
    String psap = answer.psap() == null ? "a PSAP" : answer.psap();
    return (isMessage ? "Delivered to " : "Answered by ") + psap + " in " + time;
  }

  static void print(List<Reason> reasons, PrintWriter out) {
    for (Reason reason : reasons) {
      StringBuilder line = new StringBuilder("  ").append(reason.topic().label());
      line.append(" ".repeat(MARGIN - 1 - line.length()));
      for (String word : reason.text().split(" ", -1)) {
        if (line.length() >= MARGIN && line.length() + 1 + word.length() > WIDTH) {
          out.println(line);
          line = new StringBuilder(" ".repeat(MARGIN - 1));
        }
        line.append(' ').append(word);
      }
      out.println(line);
    }
  }

  static JsonObject toJson(Answer answer) {
    AlternativeService alternative = answer.alternativeService();
    return new JsonObject()
        .put("status", answer.status())
        .put("psap", answer.psap())
        .put("call_id", answer.response().callId())
        .put("setup_ms", millis(answer))
        .put("alternative_service", alternative == null ? null : alternative.reason())
        .put("reasons", toJson(answer.reasons()));
  }

  static JsonArray toJson(List<Reason> reasons) {
    return new JsonArray(reasons.stream().map(reason -> new JsonObject(reason.toJson())).toList());
  }

  static String time(Answer answer) {
    return String.format(Locale.ROOT, "%.1f ms", millis(answer));
  }

  private static double millis(Answer answer) {
    return Math.round(answer.setup().toNanos() / 1e5) / 10.0;
  }

  /** The network's words must not move a terminal's cursor. */
  static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
