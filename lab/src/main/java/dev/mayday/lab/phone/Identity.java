package dev.mayday.lab.phone;

import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.Uri;
import java.util.List;

/** Whom a phone calls as: nobody but its equipment, or a registered user. */
public interface Identity {
  /** The From of a caller who has no identity, or hides it (RFC 3261 8.1.1.3). */
  NameAddress ANONYMOUS =
      new NameAddress("Anonymous", Uri.of("sip:anonymous@anonymous.invalid"), Parameters.NONE);

  /** From, without its tag. */
  NameAddress from(Dialling dialling);

  /** The value of P-Preferred-Identity. */
  String preferred();

  /**
   * The value of Contact.
   *
   * @param address where the phone is reached
   */
  String contact(Uri address, Dialling dialling);

  /** The Route values that follow the P-CSCF's. */
  default List<String> routes(Dialling dialling) {
    return List.of();
  }
}
