package dev.mayday.lab.phone;

import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.ims.ServiceUrn;
import dev.mayday.location.CellId;
import dev.mayday.location.Location;
import dev.mayday.location.Position;
import dev.mayday.location.Shape;
import dev.mayday.sip.message.Uri;
import org.jspecify.annotations.Nullable;

/**
 * What is dialled, by whom and from where. Its documents are written once, so one dialling serves
 * any number of calls cheaply.
 *
 * @param location null if the phone does not know where it is
 * @param accessNetwork the value of P-Access-Network-Info
 * @param asksWhy whether the network is asked for the reasons of its routing
 */
public record Dialling(
    Uri target,
    Identity identity,
    @Nullable OwnLocation location,
    @Nullable String accessNetwork,
    boolean isPrivate,
    boolean asksWhy) {

  /**
   * An unregistered caller's, with no location. Like every handset, the phone knows 112 and 911 for
   * emergencies (TS 22.101 10.1.1), and leaves other numbers to the network.
   *
   * @param target a number, a service such as {@code sos.fire}, or a URI
   * @throws IllegalArgumentException with a message for the person who typed it
   */
  public static Dialling of(String target) {
    return new Dialling(uriOf(target.strip()), Unregistered.USUAL, null, null, false, false);
  }

  private static Uri uriOf(String target) {
    String text = target;
    if (target.equals("112") || target.equals("911")) {
      text = ServiceUrn.SOS.toString();
    } else if (target.matches("\\+?[-.()]*\\d[-.()\\d]*")) {
      text = "tel:" + target;
    } else if (target.matches("(?i)(test\\.)?sos(\\.[\\w.-]+)?")) {
      text = "urn:service:" + target;
    }
    Uri uri = Uri.parse(text);
    if (uri == null || !(uri.isSip() || uri.isTel() || uri.scheme().equals("urn"))) {
      throw new IllegalArgumentException(
          "\""
              + target
              + "\" is not a number such as 112, a service such as sos.fire,"
              + " or a urn:, tel: or sip: URI");
    }
    return uri;
  }

  /** Whether the phone itself knows it for an emergency. The network may know more numbers. */
  boolean isEmergency() {
    return EmergencyIdentifiers.DEFAULT.serviceOf(target) != null;
  }

  Dialling as(Identity other) {
    return new Dialling(target, other, location, accessNetwork, isPrivate, asksWhy);
  }

  /** From a position that the phone has by satellite. */
  public Dialling at(Position position) {
    return at(Location.of(new Shape.Point(position), "GPS"));
  }

  public Dialling at(Location place) {
    return at(OwnLocation.byValue(place));
  }

  public Dialling at(OwnLocation own) {
    return new Dialling(target, identity, own, accessNetwork, isPrivate, asksWhy);
  }

  public Dialling in(CellId cell) {
    return over(cell.toAccessNetworkInfo());
  }

  /** Over any access network, given as the value of P-Access-Network-Info. */
  public Dialling over(String access) {
    return new Dialling(target, identity, location, access, isPrivate, asksWhy);
  }

  public Dialling privately() {
    return new Dialling(target, identity, location, accessNetwork, true, asksWhy);
  }

  /** Asks for {@link Answer#reasons}. */
  public Dialling askingWhy() {
    return new Dialling(target, identity, location, accessNetwork, isPrivate, true);
  }
}
