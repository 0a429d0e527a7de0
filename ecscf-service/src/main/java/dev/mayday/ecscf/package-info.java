/**
 * The E-CSCF (TS 24.229 5.11): it asks an LRF, or its own data, which PSAPs serve the caller, tries
 * them in turn, and stays in the dialog. Start reading at {@code EmergencyRouting}.
 */
@NullMarked
package dev.mayday.ecscf;

import org.jspecify.annotations.NullMarked;
