package dev.mayday.service;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds the word that a user probably meant. */
final class Spelling {
  private Spelling() {}

  static Optional<String> nearest(String word, Collection<String> valid) {
    return valid.stream().min(Comparator.comparingInt(other -> distance(word, other)));
  }

  /** Whether one word is likely a slip for the other. */
  static boolean isNear(String word, String other) {
    return distance(word, other) <= Math.max(2, other.length() / 3);
  }

  /** Levenshtein's, in any letter case. */
  private static int distance(String first, String second) {
    String a = first.toLowerCase(Locale.ROOT);
    String b = second.toLowerCase(Locale.ROOT);
    int[] row = new int[b.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int changed = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(changed, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
