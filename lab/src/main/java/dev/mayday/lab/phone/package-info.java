/**
 * A phone that makes emergency calls (TS 24.229 5.1.6.8), for the command line, the console, the
 * load generator and tests. It signals, and carries no audio.
 */
@NullMarked
package dev.mayday.lab.phone;

import org.jspecify.annotations.NullMarked;
