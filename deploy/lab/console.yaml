# The console: the page, and the collector of what the services capture.
http:
  listen: 127.0.0.1:8112
  token: ${MAYDAY_TOKEN:-}   # needed to open the page from another machine
hep: 127.0.0.1:9060          # UDP and TCP; the services name it as `capture`

map: lrf.yaml                # whose areas and cells the map shows
pcscf: 127.0.0.1:5060        # where calls from the page go
psap-simulator:
  url: http://127.0.0.1:9190
  token: ${MAYDAY_TOKEN:-}
metrics:
  pcscf: http://127.0.0.1:9160
  ecscf: http://127.0.0.1:9170
  lrf: http://127.0.0.1:9180
