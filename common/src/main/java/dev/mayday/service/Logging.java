package dev.mayday.service;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/**
 * Sets Logback up in code, which spares each start an XML parser: one line an event, on standard
 * error, from the level in MAYDAY_LOG_LEVEL. Logback finds this class as a service.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  @Override
  public ExecutionStatus configure(LoggerContext context) {
    if (System.getProperty("logback.configurationFile") != null) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setLayout(new Line());
    encoder.setCharset(StandardCharsets.UTF_8);
    ConsoleAppender<ILoggingEvent> appender = new ConsoleAppender<>();
    appender.setContext(context);
    appender.setTarget("System.err");
    appender.setEncoder(encoder);
    appender.start();

    String wanted = System.getenv().getOrDefault("MAYDAY_LOG_LEVEL", "").strip();
    Level level = Level.toLevel(wanted, Level.INFO);
    Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    root.addAppender(appender);
    root.setLevel(
        level.equals(Level.TRACE) || level.isGreaterOrEqual(Level.WARN) ? level : Level.WARN);
    context.getLogger("dev.mayday").setLevel(level);
    if (!level.equals(Level.TRACE)) {
      // The client logs each failed attempt with its stack. The store reports an outage once.
      context.getLogger("io.vertx.redis").setLevel(Level.OFF);
      // A machine with no network card is fine: Netty wants a MAC address only to name channels.
      context.getLogger("io.netty.util.internal.MacAddressUtil").setLevel(Level.ERROR);
      // Vert.x drops, with a stack, a health check that comes in the instant that HTTP starts.
      context.getLogger("io.netty.bootstrap.ServerBootstrap").setLevel(Level.ERROR);
    }
    if (!wanted.isEmpty() && !wanted.equalsIgnoreCase(level.toString())) {
      root.warn("MAYDAY_LOG_LEVEL is none of off, error, warn, info, debug and trace; using info");
    }
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** Control characters are escaped, so a caller's text can forge no line and move no cursor. */
  static final class Line extends LayoutBase<ILoggingEvent> {
    private static final DateTimeFormatter TIME =
        DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    @Override
    public String doLayout(ILoggingEvent event) {
      StringBuilder line =
          new StringBuilder(TIME.format(Instant.ofEpochMilli(event.getTimeStamp())));
      String logger = event.getLoggerName();
      line.append(' ').append(event.getLevel()).append(' ');
      line.append(logger, logger.lastIndexOf('.') + 1, logger.length()).append(": ");
      appendLine(line, String.valueOf(event.getFormattedMessage()));
      if (event.getThrowableProxy() != null) {
        ThrowableProxyUtil.asString(event.getThrowableProxy())
            .lines()
            .forEach(trace -> appendLine(line.append("  "), trace));
      }
      return line.toString();
    }

    private static void appendLine(StringBuilder line, String text) {
      for (int i = 0; i < text.length(); i++) {
        char c = text.charAt(i);
        if (Character.isISOControl(c) && c != '\t') {
          line.append("\\x").append(Character.forDigit(c >> 4, 16));
          line.append(Character.forDigit(c & 15, 16));
        } else {
          line.append(c);
        }
      }
      line.append('\n');
    }
  }
}
