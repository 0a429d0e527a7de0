# Unit tests: promtool test rules deploy/prometheus/alerts.test.yml
groups:
  - name: Calls are being lost
    rules:
      - alert: MaydayServiceDown
        expr: >-
          label_replace(absent(up{job="pcscf"} == 1), "job", "pcscf", "", "")
          or label_replace(absent(up{job="ecscf"} == 1), "job", "ecscf", "", "")
          or label_replace(absent(up{job="lrf"} == 1), "job", "lrf", "", "")
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: No {{ $labels.job }} answers.
          description: Without a P-CSCF or an E-CSCF no call connects. Without an LRF all go to the default PSAP.

      - alert: MaydayCallsFailing
        expr: >-
          sum(rate(mayday_emergency_calls_total{job="pcscf",outcome="failed"}[2m]))
          / sum(rate(mayday_emergency_calls_total{job="pcscf"}[2m])) > 0.001
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: More than 0.1% of emergency calls fail.
          description: Not even the default PSAP took them. Open one in the console.

      - alert: MaydayCallsTurnedAway
        expr: >-
          sum by (cause) (rate(mayday_alternative_service_total{cause=~"no_ecscf|unavailable"}[2m])) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The P-CSCF answers emergency calls with 380 ({{ $labels.cause }}).
          description: It is overloaded, or no E-CSCF takes them. Policy is not the cause.

  - name: Calls connect, but less well
    rules:
      - alert: MaydayReplicaDown
        expr: up{job=~"pcscf|ecscf|lrf"} == 0 and on (job) up == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.job }} at {{ $labels.instance }} does not answer.
          description: Its siblings carry its share.

      - alert: MaydaySetUpSlow
        expr: >-
          histogram_quantile(0.99,
          sum by (le) (rate(mayday_call_setup_seconds_bucket{job="pcscf"}[2m]))) > 5
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: More than 1% of calls wait over 5 s for an answer.
          description: The time includes ringing. Look for fail-overs and for overload.

      - alert: MaydayFailingOver
        expr: sum by (hop) (rate(mayday_failovers_total[2m])) > 0
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: Calls keep failing over from one {{ $labels.hop }} to the next.
          description: A neighbour is silent, busy or down.

      - alert: MaydayCallersNotPlaced
        expr: >-
          sum(rate(mayday_default_routes_total[5m])) / sum(rate(mayday_redirects_total[5m])) > 0.2
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: Over a fifth of calls go to the default PSAP.
          description: Callers have no usable location, or are outside every area.

      - alert: MaydayReferenceKeysLow
        expr: min(mayday_reference_keys_free / mayday_reference_keys) < 0.1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: Under a tenth of the reference keys are free.
          description: When none is, a PSTN PSAP cannot ask where its caller is.

      - alert: MaydayRoutingDataStale
        expr: max(mayday_data_stale) == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: A changed data file is broken, so the old data is in use.
          description: "`mayday check` names the file and the line."

      - alert: MaydayStoreDown
        expr: min by (job) (mayday_store_up) == 0
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: A {{ $labels.job }} cannot reach Redis.
          description: Calls are routed without shared registrations, keys and location references.

  - name: Headroom is running out
    rules:
      - alert: MaydayOverloaded
        expr: >-
          sum by (job) (rate(mayday_sip_shed_total[2m])
          unless on (job, instance) mayday_draining == 1) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.job }} refuses new requests.
          description: Ordinary requests are refused first. Add replicas or CPU.

      - alert: MaydayRetransmitting
        expr: >-
          sum by (job) (rate(mayday_sip_retransmissions_total{direction="out"}[2m]))
          / sum by (job) (rate(mayday_sip_messages_total{direction="out"}[2m])) > 0.05
        for: 3m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.job }} sends over 5% of its messages again.
          description: The network drops datagrams, or a neighbour is slow.

      - alert: MaydayHeapNearlyFull
        expr: >-
          jvm_gc_live_data_size_bytes{job=~"pcscf|ecscf|lrf"} / (jvm_gc_max_data_size_bytes > 0) > 0.85
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: The heap of the {{ $labels.job }} at {{ $labels.instance }} is over 85% full.
          description: That is after a full collection. Give it more memory.
