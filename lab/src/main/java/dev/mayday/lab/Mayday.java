package dev.mayday.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.ecscf.Ecscf;
import dev.mayday.lrf.Lrf;
import dev.mayday.pcscf.Pcscf;
import java.io.PrintWriter;
import java.util.Arrays;

/** The {@code mayday} command. A service is started with nothing else of the lab loaded. */
public final class Mayday {
  private Mayday() {}

  public static void main(String[] arguments) {
    switch (arguments.length == 0 ? "" : arguments[0]) {
      case "pcscf" -> Pcscf.main(options(arguments));
      case "ecscf" -> Ecscf.main(options(arguments));
      case "lrf" -> Lrf.main(options(arguments));
      default ->
          System.exit(
              Commands.run(
                  new PrintWriter(System.out, true, UTF_8),
                  new PrintWriter(System.err, true, UTF_8),
                  arguments));
    }
  }

  private static String[] options(String[] arguments) {
    return Arrays.copyOfRange(arguments, 1, arguments.length);
  }
}
