# The home network simulator. It serves every domain that its subscribers have.
network: lab.test                 # a subscriber of any other domain is roaming
sip:
  listen: ${MAYDAY_HOME_SIP:-127.0.0.1:5100}
http:
  listen: ${MAYDAY_HOME_HTTP:-127.0.0.1:9200}
  token: ${MAYDAY_TOKEN:-}        # without one, guarded routes answer loopback only
capture: ${MAYDAY_CONSOLE_HEP:-127.0.0.1:9060}

subscribers: subscribers.csv
max-expires: 1h
