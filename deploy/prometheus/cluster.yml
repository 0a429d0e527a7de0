# For replicas: each address of a service's DNS name is a target, as with Docker Compose and with
# headless Services. The dashboards and the alerts know a service by its job's name.
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: pcscf
    dns_sd_configs: [{names: [pcscf], type: A, port: 9160, refresh_interval: 5s}]
  - job_name: ecscf
    dns_sd_configs: [{names: [ecscf], type: A, port: 9170, refresh_interval: 5s}]
  - job_name: lrf
    dns_sd_configs: [{names: [lrf], type: A, port: 9180, refresh_interval: 5s}]
  # There only while `mayday load --metrics` runs.
  - job_name: load
    scrape_interval: 1s
    dns_sd_configs: [{names: [load], type: A, port: 9150, refresh_interval: 5s}]
