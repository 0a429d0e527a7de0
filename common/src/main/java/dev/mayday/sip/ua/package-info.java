/** The user agent role: calls and dialogs (RFC 3261 12 to 15), and subscriptions (RFC 6665). */
@NullMarked
package dev.mayday.sip.ua;

import org.jspecify.annotations.NullMarked;
