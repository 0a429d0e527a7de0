# kubectl -n mayday port-forward deployment/console 8112
apiVersion: apps/v1
kind: Deployment
metadata:
  name: console
  labels:
    app.kubernetes.io/part-of: mayday
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: console}
  template:
    metadata:
      labels: {app.kubernetes.io/name: console}
    spec:
      containers:
        - name: mayday
          args: [console, --config, /etc/mayday/console.yaml]
          env:
            - {name: MAYDAY_CONSOLE_HEP, value: "0.0.0.0:9060"}
            - {name: MAYDAY_CONSOLE_HTTP, value: "0.0.0.0:8112"}
            # It reads lrf.yaml for the map, also while no LRF is up.
            - {name: MAYDAY_LRF_SIP, value: ""}
          ports:
            - {name: hep, containerPort: 9060, protocol: UDP}
            - {name: http, containerPort: 8112}
          resources:
            requests: {cpu: 100m, memory: 192Mi}
            limits: {memory: 512Mi}
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
---
apiVersion: v1
kind: Service
metadata:
  name: console
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: console}
  ports:
    - {name: hep, port: 9060, protocol: UDP}
    - {name: http, port: 8112}
