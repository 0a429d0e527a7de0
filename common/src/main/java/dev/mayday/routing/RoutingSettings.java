package dev.mayday.routing;

import dev.mayday.location.CivicAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The routing keys of a settings file, as plain values.
 *
 * @param defaultPsap the URI of the PSAP that is tried last
 * @param cells a CSV file in OpenCelliD's columns
 * @param accessPoints a CSV file of id, lon, lat and range
 * @param locationServers the only hosts that a caller's location URI may name, each with or without
 *     a port
 * @param lis asked by HELD when nothing else places the caller
 * @param locationTimeout how long a call waits for its location URIs, and again for the LIS
 */
public record RoutingSettings(
    String defaultPsap,
    List<Boundaries> boundaries,
    List<CivicRule> civic,
    @Nullable Path cells,
    @Nullable Path accessPoints,
    List<String> locationServers,
    @Nullable URI lis,
    Duration locationTimeout) {
  public static final String DEFAULT_PSAP = "sip:default@127.0.0.1:5090";
  public static final String DEFAULT_SERVICE = "urn:service:sos";

  /** Twice this is still within the E-CSCF's default patience with an LRF. */
  public static final Duration DEFAULT_LOCATION_TIMEOUT = Duration.ofMillis(750);

  /**
   * A GeoJSON file of areas. In each template, <code>{property}</code> and <code>{id}</code> are
   * filled in from the feature. Where one is null, the property of NENA's GIS model is read:
   * ServiceURI, DsplayName and ServiceURN.
   */
  public record Boundaries(
      Path file, @Nullable String uri, @Nullable String name, @Nullable String service) {}

  /** A PSAP for the addresses that have all the fields of {@code match}. */
  public record CivicRule(CivicAddress match, String uri, String service) {}

  public RoutingSettings {
    boundaries = List.copyOf(boundaries);
    civic = List.copyOf(civic);
    locationServers = List.copyOf(locationServers);
  }
}
