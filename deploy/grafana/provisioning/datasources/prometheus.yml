# Grafana fills PROMETHEUS_URL in from its environment: http://127.0.0.1:9090, say.
apiVersion: 1
datasources:
  - name: Prometheus
    uid: mayday
    type: prometheus
    access: proxy
    url: $PROMETHEUS_URL
    isDefault: true
    jsonData:
      timeInterval: 5s # The scrape interval, from which $__rate_interval follows.
