package dev.mayday.lab;

import dev.mayday.lab.console.ConsoleCommand;
import dev.mayday.lab.load.LoadCommand;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.location.CellId;
import dev.mayday.location.Position;
import dev.mayday.routing.DataFileException;
import dev.mayday.service.Setting;
import dev.mayday.service.StartException;
import dev.mayday.sip.message.HostPort;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Every command, the types that their options share, and how a mistake is reported. */
@Command(
    name = "mayday",
    description = "The emergency part of an IMS core, for labs. Begin with: mayday up",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    sortOptions = false,
    subcommands = {
      UpCommand.class,
      CallCommand.class,
      LoadCommand.class,
      RouteCommand.class,
      CheckCommand.class,
      SimulatorCommand.OfPsap.class,
      SimulatorCommand.OfHome.class,
      ConsoleCommand.class,
    })
final class Commands {
  static final int FAILED = 1;

  private Commands() {}

  /** Gives the exit status. A command that serves never returns. */
  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine commands = new CommandLine(new Commands());
    listService(commands, "pcscf", "P-CSCF");
    listService(commands, "ecscf", "E-CSCF");
    listService(commands, "lrf", "LRF");
    commands
        .registerConverter(Duration.class, checked(Commands::duration))
        .registerConverter(Position.class, checked(Position::parse))
        .registerConverter(CellId.class, checked(CellId::parse))
        .registerConverter(Dialling.class, checked(Dialling::of))
        .registerConverter(HostPort.class, checked(Commands::address))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOut(out)
        .setErr(err)
        .setParameterExceptionHandler((mistake, all) -> explain(mistake))
        .setExecutionExceptionHandler(Commands::explain);
    if (arguments.length == 0) {
      commands.usage(err);
      return ExitCode.USAGE;
    }
    return commands.execute(arguments);
  }

  /** Only for the help: {@link Mayday} hands these to the service's own main method. */
  private static void listService(CommandLine commands, String name, String title) {
    CommandSpec service = CommandSpec.create();
    service.usageMessage().description("Runs the " + title + ", with --config FILE.");
    commands.addSubcommand(name, service);
  }

  private static Duration duration(String text) {
    Duration time = Setting.parseDuration(text);
    if (time == null) {
      throw new IllegalArgumentException("\"" + text + "\" is not a time such as 500ms, 30s or 5m");
    }
    return time;
  }

  private static <T> ITypeConverter<T> checked(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }

  private static HostPort address(String text) {
    HostPort address = HostPort.parse(text);
    if (address == null || address.port() == 0) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not an address such as 127.0.0.1:5060 or [::1]:5060");
    }
    return address;
  }

  private static int explain(ParameterException mistake) {
    CommandLine command = mistake.getCommandLine();
    List<String> near =
        mistake instanceof UnmatchedArgumentException unknown
            ? unknown.getSuggestions()
            : List.of();
    String hint = near.isEmpty() ? "" : " Did you mean " + near.get(0) + "?";
    String name = command.getCommandSpec().qualifiedName();
    String message = String.valueOf(mistake.getMessage()).replaceFirst(" (at|from) index \\d+", "");
    command.getErr().println(message + "." + hint + " See " + name + " --help.");
    return ExitCode.USAGE;
  }

  private static int explain(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (!(failure instanceof StartException || failure instanceof DataFileException)) {
      throw failure;
    }
    command.getErr().println(failure.getMessage());
    return ExitCode.USAGE;
  }

  /** The version in the jar's manifest. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Commands.class.getPackage().getImplementationVersion();
      return new String[] {"mayday " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
