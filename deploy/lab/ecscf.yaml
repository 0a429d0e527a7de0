# The E-CSCF: asks the LRF where a call should go, and tries those PSAPs in turn.
network: lab.test
sip:
  listen: ${MAYDAY_ECSCF_SIP:-127.0.0.1:5070}
  group: ${MAYDAY_GROUP:-}        # the DNS name of all replicas, where there are several
http:
  listen: ${MAYDAY_ECSCF_HTTP:-127.0.0.1:9170}
  token: ${MAYDAY_TOKEN:-}        # without one, guarded routes answer loopback only
capture: ${MAYDAY_CONSOLE_HEP:-127.0.0.1:9060}
store: ${MAYDAY_STORE:-memory}    # replicas share a Redis and a secret
secret: ${MAYDAY_SECRET:-}

lrfs: ["sip:${MAYDAY_LRF_SIP:-127.0.0.1:5080}"]
lrf-timeout: 2s
psap-timeout: 2s
default-psap: sip:default@${MAYDAY_PSAP_SIP:-127.0.0.1:5090}
pstn-gateway: sip:${MAYDAY_PSAP_SIP:-127.0.0.1:5090}   # the simulator plays the gateway too

allow-privacy: true               # a caller who asks for it is hidden from the PSAP
callback-prefix: "911"            # begins the non-dialable number of a caller who has none
