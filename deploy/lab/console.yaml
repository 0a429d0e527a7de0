# The console: the page, and the collector of what the services capture.
http:
  listen: ${MAYDAY_CONSOLE_HTTP:-127.0.0.1:8112}
  token: ${MAYDAY_TOKEN:-}   # needed to open the page from another machine
hep: ${MAYDAY_CONSOLE_HEP:-127.0.0.1:9060}   # UDP and TCP; the services name it as `capture`

map: lrf.yaml                     # whose areas and cells the map shows
pcscf: ${MAYDAY_ACCESS_SIP:-127.0.0.1:5060}   # where calls from the page go
callers:                          # beside the unregistered one; from subscribers.csv
  Home user: {user: alice@lab.test, password: alice-secret}
  Roaming user: {user: rita@abroad.test, password: rita-secret}
psap-simulator:
  url: http://${MAYDAY_PSAP_HTTP:-127.0.0.1:9190}
  token: ${MAYDAY_TOKEN:-}
metrics:
  pcscf: http://${MAYDAY_PCSCF_HTTP:-127.0.0.1:9160}
  ecscf: http://${MAYDAY_ECSCF_HTTP:-127.0.0.1:9170}
  lrf: http://${MAYDAY_LRF_HTTP:-127.0.0.1:9180}
