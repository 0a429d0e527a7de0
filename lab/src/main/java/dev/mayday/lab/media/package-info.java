/** The little media that the simulators need: SDP offers and answers, and an RTP echo. */
@NullMarked
package dev.mayday.lab.media;

import org.jspecify.annotations.NullMarked;
