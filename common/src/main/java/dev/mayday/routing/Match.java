package dev.mayday.routing;

import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CivicAddress;
import dev.mayday.sip.message.Uri;

/** One ground for sending a call to a PSAP. */
sealed interface Match {
  Uri psap();

  ServiceUrn service();

  String describe();

  /**
   * The caller's shape lies in an area.
   *
   * @param share how much of it does, from 0 to 1
   */
  record InArea(Area area, double share) implements Match {
    @Override
    public Uri psap() {
      return area.uri();
    }

    @Override
    public ServiceUrn service() {
      return area.service();
    }

    @Override
    public String describe() {
      long percent = Math.max(1, Math.round(share * 100));
      String held = percent == 100 ? "the caller" : "about " + percent + "% of the caller's shape";
      return "The area "
          + area.name()
          + " holds "
          + held
          + "; its PSAP for "
          + service()
          + " is "
          + psap()
          + ".";
    }
  }

  /** A civic rule, which matches every address that has all of its fields. */
  record ByAddress(CivicAddress fields, ServiceUrn service, Uri psap) implements Match {
    @Override
    public String describe() {
      return "The caller's address matches the rule for "
          + fields.describe()
          + "; its PSAP for "
          + service
          + " is "
          + psap
          + ".";
    }
  }
}
