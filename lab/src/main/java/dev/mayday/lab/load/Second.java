package dev.mayday.lab.load;

import org.jspecify.annotations.Nullable;

/**
 * What happened in one second of a run.
 *
 * @param rate what the schedule asked for
 * @param started the calls whose turn came
 * @param held at its end
 * @param setup of the calls that connected in it; null if none did
 * @param lagMillis how late the latest start was
 * @param busy the share of it in which the generator's thread ran
 */
record Second(
    int index,
    double rate,
    long started,
    long connected,
    long failed,
    long held,
    @Nullable Percentiles setup,
    double lagMillis,
    double busy) {}
