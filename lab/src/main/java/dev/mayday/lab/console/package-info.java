/**
 * The console: collects what the services capture as HEP 3, and shows it in a page.
 *
 * <p>{@code HepCollector} feeds a bounded {@code CallLog} of raw messages. All else is worked out
 * when someone looks: a call's {@code Ladder}, its {@code HopChanges}, its {@code Pcap}. One event
 * loop owns all of it.
 */
@NullMarked
package dev.mayday.lab.console;

import org.jspecify.annotations.NullMarked;
