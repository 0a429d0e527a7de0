package dev.mayday.lab.console;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Draws a ladder for a terminal, in ASCII so that it survives any locale and any bug report. */
final class LadderText {
  private static final int WIDTH = 99;
  private static final int TIME_WIDTH = 9;
  private static final int FIRST_COLUMN = TIME_WIDTH + 3;
  private static final int LAST_HEADING = 8;
  private static final int WIDEST_GAP = 30;
  private static final int NARROWEST_GAP = 4;

  private final Ladder ladder;
  private final int gap;

  private LadderText(Ladder ladder) {
    this.ladder = ladder;
    int room = WIDTH - FIRST_COLUMN - LAST_HEADING;
    int gaps = Math.max(1, ladder.parties().size() - 1);
    gap = Math.max(NARROWEST_GAP, Math.min(WIDEST_GAP, room / gaps));
  }

  static String of(Ladder ladder) {
    LadderText text = new LadderText(ladder);
    StringJoiner lines = new StringJoiner("\n", "", "\n").add(text.headings());
    ladder.arrows().forEach(arrow -> lines.add(text.rung(arrow)));
    return lines.toString();
  }

  private String headings() {
    char[] line = blankLine("ms");
    List<Ladder.Party> parties = ladder.parties();
    for (int i = 0; i < parties.size(); i++) {
      Ladder.Party party = parties.get(i);
      String name = ascii(party.name().isEmpty() ? party.address() : party.name(), gap - 1);
      write(line, Math.max(TIME_WIDTH + 1, column(i) - name.length() / 2), name);
    }
    return new String(line).stripTrailing();
  }

  private String rung(Arrow arrow) {
    double millis = ladder.millisAt(arrow.transmission().time());
    char[] line = blankLine(String.format(Locale.ROOT, "%.1f", millis));
    for (int i = 0; i < ladder.parties().size(); i++) {
      write(line, column(i), "|");
    }
    int left = column(Math.min(arrow.from(), arrow.to())) + 1;
    int right = Math.max(left + gap - 1, column(Math.max(arrow.from(), arrow.to())));
    String label = " " + label(arrow, right - left - 4) + " ";
    write(line, left, "-".repeat(right - left));
    write(line, left + (right - left - label.length()) / 2, label);
    boolean rightwards = arrow.to() > arrow.from();
    write(line, rightwards ? right - 1 : left, rightwards ? ">" : "<");
    return new String(line).stripTrailing();
  }

  private String label(Arrow arrow, int room) {
    String remark = arrow.isRetransmission() ? "again" : ladder.remark(arrow);
    boolean aside = arrow.isRetransmission() || arrow.status() > 0;
    String whole = arrow.label() + (aside ? " (" + remark + ")" : " " + remark);
    return ascii(remark.isEmpty() || whole.length() > room ? arrow.label() : whole, room);
  }

  private int column(int party) {
    return FIRST_COLUMN + party * gap;
  }

  private static char[] blankLine(String time) {
    char[] line = new char[WIDTH];
    Arrays.fill(line, ' ');
    write(line, Math.max(0, TIME_WIDTH - time.length()), time);
    return line;
  }

  private static void write(char[] line, int at, String text) {
    if (at < line.length) {
      text.getChars(0, Math.min(text.length(), line.length - at), line, at);
    }
  }

  private static String ascii(String text, int room) {
    String plain = text.replaceAll("[^ -~]", "?");
    if (plain.length() <= room) {
      return plain;
    }
    int lastWord = plain.lastIndexOf(' ', room);
    return plain.substring(0, lastWord > 0 ? lastWord : Math.max(0, room));
  }
}
