# The P-CSCF: the phones' way into the network.
network: lab.test
access:                           # faces phones, and is open to all
  listen: ${MAYDAY_ACCESS_SIP:-127.0.0.1:5060}
  advertise: ${MAYDAY_ACCESS_ADVERTISE:-}   # where phones reach it, if not there
sip:                              # faces the core
  listen: ${MAYDAY_PCSCF_SIP:-127.0.0.1:5062}
  group: ${MAYDAY_GROUP:-}        # the DNS name of all replicas, where there are several
http:
  listen: ${MAYDAY_PCSCF_HTTP:-127.0.0.1:9160}
  token: ${MAYDAY_TOKEN:-}        # without one, guarded routes answer loopback only
capture: ${MAYDAY_CONSOLE_HEP:-127.0.0.1:9060}
store: ${MAYDAY_STORE:-memory}    # replicas share a Redis and a secret
secret: ${MAYDAY_SECRET:-}

ecscfs: ["sip:${MAYDAY_ECSCF_SIP:-127.0.0.1:5070}"]

home-networks:                    # where each domain's users register; all but lab.test are roaming
  lab.test: sip:${MAYDAY_HOME_SIP:-127.0.0.1:5100}
  abroad.test: sip:${MAYDAY_HOME_SIP:-127.0.0.1:5100}

emergency:
  identifiers:                    # a dialled number, and the service that it means
    "112": urn:service:sos
    "911": urn:service:sos
    "122": urn:service:sos.fire
    "133": urn:service:sos.police
    "144": urn:service:sos.ambulance
    "140": urn:service:sos.country-specific.xm.140
  unregistered: allow             # or ignore
