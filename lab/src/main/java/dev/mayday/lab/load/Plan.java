package dev.mayday.lab.load;

import java.time.Duration;

/**
 * What a load is to do.
 *
 * @param hold from a call's answer to its BYE
 * @param timeout how long an answer may take, to the first request and to the BYE
 */
record Plan(Schedule schedule, Mix mix, Duration hold, Duration timeout) {}
