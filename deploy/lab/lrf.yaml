# The LRF: places the caller and lists the PSAPs. Its map is Port Meridian, an invented
# island city at 35.5, 18.5. Changes to the data files are loaded while it runs.
network: lab.test
sip:
  listen: ${MAYDAY_LRF_SIP:-127.0.0.1:5080}
  group: ${MAYDAY_GROUP:-}        # the DNS name of all replicas, where there are several
http:
  listen: ${MAYDAY_LRF_HTTP:-127.0.0.1:9180}
  advertise: ${MAYDAY_LRF_URL:-}  # the base of location URIs, if not that
  token: ${MAYDAY_TOKEN:-}        # without one, guarded routes answer loopback only
capture: ${MAYDAY_CONSOLE_HEP:-127.0.0.1:9060}
store: ${MAYDAY_STORE:-memory}    # replicas share a Redis and a secret
secret: ${MAYDAY_SECRET:-}

convey: reference                 # or value, external-body, none
reference-keys:                   # each live call holds one; with none free, a call goes without
  - {first: "+15551000000", count: 10000}
callback-prefix: "911"
ecscfs: ["sip:${MAYDAY_ECSCF_SIP:-127.0.0.1:5070}"]   # asked about a call whose own E-CSCF is gone
identifiers:                      # as the P-CSCF's, for `mayday route`
  "112": urn:service:sos
  "911": urn:service:sos
  "122": urn:service:sos.fire
  "133": urn:service:sos.police
  "144": urn:service:sos.ambulance
  "140": urn:service:sos.country-specific.xm.140

default-psap: sip:default@${MAYDAY_PSAP_SIP:-127.0.0.1:5090}
boundaries:
  - file: districts.geojson       # general emergencies; the airport lies inside Eastfield
    uri: sip:{id}@${MAYDAY_PSAP_SIP:-127.0.0.1:5090}
  - file: services.geojson        # police, fire, ambulance and cliff rescue
    uri: sip:{id}@${MAYDAY_PSAP_SIP:-127.0.0.1:5090}
    service: "{service}"
  - file: gull-island.geojson     # a PSAP in the PSTN, described by NENA's properties
civic:
  - match: {country: XM, A3: Port Meridian}
    uri: sip:old-town@${MAYDAY_PSAP_SIP:-127.0.0.1:5090}
  - match: {country: XM, A3: Port Meridian, A4: Harbour}
    uri: sip:harbour@${MAYDAY_PSAP_SIP:-127.0.0.1:5090}
cells: cells.csv
access-points: wifi.csv
