/**
 * What makes a service of a SIP role: its settings, HTTP routes, metrics, log and capture, and its
 * start and drain.
 */
@NullMarked
package dev.mayday.service;

import org.jspecify.annotations.NullMarked;
