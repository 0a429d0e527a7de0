package dev.mayday.lab.phone;

import dev.mayday.ims.Imei;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Uri;

/** A caller who is known only by the equipment (TS 24.229 5.1.6.8.2). */
public record Unregistered(Imei imei) implements Identity {
  /** With a type allocation code from the range for test equipment. */
  public static final Unregistered USUAL = new Unregistered(new Imei("001010001234560"));

  @Override
  public NameAddress from(Dialling dialling) {
    return ANONYMOUS;
  }

  @Override
  public String preferred() {
    return "<sip:" + imei.digits() + "@imei.invalid>";
  }

  @Override
  public String contact(Uri address, Dialling dialling) {
    return "<" + address + ";ob;sos>" + RegisteredUser.instanceOf(imei);
  }
}
