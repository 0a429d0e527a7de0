/** The {@code mayday} command line, and the whole lab in one process. */
@NullMarked
package dev.mayday.lab;

import org.jspecify.annotations.NullMarked;
