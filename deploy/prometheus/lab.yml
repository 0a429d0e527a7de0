# For `./mayday up` on this machine:
#   prometheus --config.file=deploy/prometheus/lab.yml --web.listen-address=127.0.0.1:9090
# The dashboards and the alerts know a service by its job's name.
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: pcscf
    static_configs: [{targets: ["127.0.0.1:9160"]}]
  - job_name: ecscf
    static_configs: [{targets: ["127.0.0.1:9170"]}]
  - job_name: lrf
    static_configs: [{targets: ["127.0.0.1:9180"]}]
  # There only while `./mayday load --metrics` runs.
  - job_name: load
    scrape_interval: 1s
    static_configs: [{targets: ["127.0.0.1:9150"]}]
