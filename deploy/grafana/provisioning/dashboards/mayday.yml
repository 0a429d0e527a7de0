apiVersion: 1
providers:
  - name: mayday
    folder: Mayday
    type: file
    options:
      path: /etc/grafana/dashboards
