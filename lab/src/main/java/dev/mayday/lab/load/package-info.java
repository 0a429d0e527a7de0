/**
 * {@code mayday load}. A {@code Schedule} says when each call is due and a {@code Mix} who makes
 * it; the {@code Generator} starts it then, whatever became of earlier ones, and the {@code Tally}
 * counts from that moment. All of it runs on one event loop, beside the phones.
 */
@NullMarked
package dev.mayday.lab.load;

import org.jspecify.annotations.NullMarked;
