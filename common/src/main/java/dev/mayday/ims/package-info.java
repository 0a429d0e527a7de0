/**
 * What TS 24.229 adds to SIP for emergency calls: service URNs, emergency numbers, the charging
 * vector, the body of a 380, and privacy. Values only, with no I/O.
 */
@NullMarked
package dev.mayday.ims;

import org.jspecify.annotations.NullMarked;
