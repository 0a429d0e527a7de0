# In each test all is well for five minutes, and then the fault begins.
rule_files: [alerts.yml]
evaluation_interval: 30s

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="pcscf"}', values: 1x5 1x9}
      - {series: 'up{job="ecscf"}', values: 1x5 0x9}
      - {series: 'up{job="lrf"}', values: 1x5 stale}
    alert_rule_test:
      - {alertname: MaydayServiceDown, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayServiceDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, job: ecscf}
            exp_annotations:
              summary: No ecscf answers.
              description: Without a P-CSCF or an E-CSCF no call connects. Without an LRF all go to the default PSAP.
          - exp_labels: {severity: critical, job: lrf}
            exp_annotations:
              summary: No lrf answers.
              description: Without a P-CSCF or an E-CSCF no call connects. Without an LRF all go to the default PSAP.

  - interval: 1m
    input_series:
      - {series: 'mayday_emergency_calls_total{job="pcscf",outcome="answered"}', values: 0+6000x15}
      - {series: 'mayday_emergency_calls_total{job="pcscf",outcome="failed"}', values: 0+1x5 65+60x9}
    alert_rule_test:
      - {alertname: MaydayCallsFailing, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayCallsFailing
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: More than 0.1% of emergency calls fail.
              description: Not even the default PSAP took them. Open one in the console.

  - interval: 1m
    input_series:
      - {series: 'mayday_alternative_service_total{cause="roaming"}', values: 0+60x15}
      - {series: 'mayday_alternative_service_total{cause="no_ecscf"}', values: 0x5 60+60x9}
    alert_rule_test:
      - {alertname: MaydayCallsTurnedAway, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayCallsTurnedAway
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, cause: no_ecscf}
            exp_annotations:
              summary: The P-CSCF answers emergency calls with 380 (no_ecscf).
              description: It is overloaded, or no E-CSCF takes them. Policy is not the cause.

  - interval: 1m
    input_series:
      - {series: 'up{job="lrf",instance="a"}', values: 1x5 1x9}
      - {series: 'up{job="lrf",instance="b"}', values: 1x5 0x9}
      - {series: 'up{job="load",instance="c"}', values: 0x5 0x9}
    alert_rule_test:
      - {alertname: MaydayReplicaDown, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayReplicaDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, job: lrf, instance: b}
            exp_annotations:
              summary: The lrf at b does not answer.
              description: Its siblings carry its share.

  - interval: 1m
    input_series:
      - {series: 'mayday_call_setup_seconds_bucket{job="pcscf",le="5.0"}', values: 0+100x5 590+90x9}
      - {series: 'mayday_call_setup_seconds_bucket{job="pcscf",le="10.0"}', values: 0+100x15}
      - {series: 'mayday_call_setup_seconds_bucket{job="pcscf",le="+Inf"}', values: 0+100x15}
    alert_rule_test:
      - {alertname: MaydaySetUpSlow, eval_time: 5m, exp_alerts: []}
      - alertname: MaydaySetUpSlow
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: More than 1% of calls wait over 5 s for an answer.
              description: The time includes ringing. Look for fail-overs and for overload.

  - interval: 1m
    input_series:
      - {series: 'mayday_failovers_total{hop="psap"}', values: 0x5 6+6x9}
    alert_rule_test:
      - {alertname: MaydayFailingOver, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayFailingOver
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, hop: psap}
            exp_annotations:
              summary: Calls keep failing over from one psap to the next.
              description: A neighbour is silent, busy or down.

  - interval: 1m
    input_series:
      - {series: 'mayday_redirects_total{source="cell"}', values: 0+100x15}
      - {series: 'mayday_default_routes_total', values: 0+5x5 115+90x9}
    alert_rule_test:
      - {alertname: MaydayCallersNotPlaced, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayCallersNotPlaced
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Over a fifth of calls go to the default PSAP.
              description: Callers have no usable location, or are outside every area.

  - interval: 1m
    input_series:
      - {series: 'mayday_reference_keys{instance="a"}', values: 100x5 100x9}
      - {series: 'mayday_reference_keys_free{instance="a"}', values: 50x5 9x9}
      - {series: 'mayday_reference_keys{instance="no-pool"}', values: 0x5 0x9}
      - {series: 'mayday_reference_keys_free{instance="no-pool"}', values: 0x5 0x9}
    alert_rule_test:
      - {alertname: MaydayReferenceKeysLow, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayReferenceKeysLow
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Under a tenth of the reference keys are free.
              description: When none is, a PSTN PSAP cannot ask where its caller is.

  - interval: 1m
    input_series:
      - {series: 'mayday_data_stale', values: 0x5 1x9}
    alert_rule_test:
      - {alertname: MaydayRoutingDataStale, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayRoutingDataStale
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A changed data file is broken, so the old data is in use.
              description: "`mayday check` names the file and the line."

  - interval: 1m
    input_series:
      - {series: 'mayday_store_up{job="lrf"}', values: 1x5 0x9}
    alert_rule_test:
      - {alertname: MaydayStoreDown, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayStoreDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, job: lrf}
            exp_annotations:
              summary: A lrf cannot reach Redis.
              description: Calls are routed without shared registrations, keys and location references.

  - interval: 1m
    input_series:
      - {series: 'mayday_sip_shed_total{job="pcscf",instance="a"}', values: 0x5 60+60x9}
      - {series: 'mayday_sip_shed_total{job="lrf",instance="b"}', values: 0x5 60+60x9}
      - {series: 'mayday_draining{job="lrf",instance="b"}', values: 0x5 1x9}
    alert_rule_test:
      - {alertname: MaydayOverloaded, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayOverloaded
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, job: pcscf}
            exp_annotations:
              summary: The pcscf refuses new requests.
              description: Ordinary requests are refused first. Add replicas or CPU.

  - interval: 1m
    input_series:
      - {series: 'mayday_sip_messages_total{job="ecscf",direction="out"}', values: 0+1000x15}
      - {series: 'mayday_sip_retransmissions_total{job="ecscf",direction="out"}', values: 0+10x5 150+100x9}
    alert_rule_test:
      - {alertname: MaydayRetransmitting, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayRetransmitting
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, job: ecscf}
            exp_annotations:
              summary: The ecscf sends over 5% of its messages again.
              description: The network drops datagrams, or a neighbour is slow.

  - interval: 1m
    input_series:
      - {series: 'jvm_gc_max_data_size_bytes{job="lrf",instance="a"}', values: 100x5 100x9}
      - {series: 'jvm_gc_live_data_size_bytes{job="lrf",instance="a"}', values: 50x5 90x9}
    alert_rule_test:
      - {alertname: MaydayHeapNearlyFull, eval_time: 5m, exp_alerts: []}
      - alertname: MaydayHeapNearlyFull
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, job: lrf, instance: a}
            exp_annotations:
              summary: The heap of the lrf at a is over 85% full.
              description: That is after a full collection. Give it more memory.
