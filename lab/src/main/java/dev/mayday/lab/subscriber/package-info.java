/** What a phone and its home network both know: who the users are, and how SIP digest proves it. */
@NullMarked
package dev.mayday.lab.subscriber;

import org.jspecify.annotations.NullMarked;
