package dev.mayday.lab.load;

import java.util.List;

/** Gives its entries in turn, for ever. */
final class Rota<T> {
  private final List<T> entries;
  private int next;

  Rota(List<T> entries) {
    this.entries = entries;
  }

  T next() {
    T entry = entries.get(next);
    next = (next + 1) % entries.size();
    return entry;
  }
}
