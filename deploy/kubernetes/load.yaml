# Not part of the kustomization, since each run is a Job of its own:
#   kubectl create -f deploy/kubernetes/load.yaml
apiVersion: batch/v1
kind: Job
metadata:
  generateName: load-
  namespace: mayday
spec:
  backoffLimit: 0
  ttlSecondsAfterFinished: 3600
  template:
    metadata:
      labels: {app.kubernetes.io/name: load}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9150"}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: mayday
          image: mayday:0.1.0
          args: [load, --pcscf, "pcscf:5060", --metrics, "0.0.0.0:9150",
                 --rate, $(RATE), --duration, $(DURATION)]
          env:
            - {name: RATE, value: "300"}
            - {name: DURATION, value: 60s}
          ports:
            - {name: http, containerPort: 9150}
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 768Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
