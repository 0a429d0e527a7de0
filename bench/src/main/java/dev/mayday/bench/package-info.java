/** JMH benchmarks, which bench/micro runs, and Jazzer targets, which bench/fuzz runs. */
@NullMarked
package dev.mayday.bench;

import org.jspecify.annotations.NullMarked;
