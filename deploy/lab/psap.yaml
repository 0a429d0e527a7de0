# The PSAP simulator. Any user part is a PSAP, and any number is one behind the PSTN gateway.
network: lab.test
sip:
  listen: ${MAYDAY_PSAP_SIP:-127.0.0.1:5090}
http:
  listen: ${MAYDAY_PSAP_HTTP:-127.0.0.1:9190}
  token: ${MAYDAY_TOKEN:-}        # without one, guarded routes answer loopback only

psaps:                            # answer, busy, silent, slow or decline
  old-town: answer
  northgate: answer
  eastfield: answer
  airport: answer
  harbour: answer
  southbank: answer
  saltmarsh: answer
  westcliff: answer
  "+15550190": answer             # Gull Island
  police-north: answer
  police-south: answer
  fire: answer
  ambulance: answer
  cliff-rescue: answer
  default: answer
ring: 0s                          # between the 180 and the 200
log-calls: ${MAYDAY_LOG_CALLS:-false}   # true logs who called, and from where

location-servers: ["${MAYDAY_LRF_HTTP:-127.0.0.1:9180}"]   # whose location URIs are followed
le:                               # where a reference key is looked up
  url: http://${MAYDAY_LRF_HTTP:-127.0.0.1:9180}/le
  token: ${MAYDAY_TOKEN:-}
callback-route: sip:${MAYDAY_HOME_SIP:-127.0.0.1:5100}
