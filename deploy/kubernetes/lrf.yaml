apiVersion: apps/v1
kind: Deployment
metadata:
  name: lrf
  labels:
    app.kubernetes.io/part-of: mayday
    app.kubernetes.io/component: core
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: lrf}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lrf}
      annotations: {prometheus.io/port: "9180"}
    spec:
      containers:
        - name: mayday
          args: [lrf, --config, /etc/mayday/lrf.yaml]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: MAYDAY_LRF_SIP, value: "$(POD_IP):5080"}
            - {name: MAYDAY_LRF_HTTP, value: "0.0.0.0:9180"}
            - {name: MAYDAY_LRF_URL, value: "http://location:9180"}
            - {name: MAYDAY_GROUP, value: "lrf:5080"}
          ports:
            - {name: sip-udp, containerPort: 5080, protocol: UDP}
            - {name: sip-tcp, containerPort: 5080, protocol: TCP}
            - {name: http, containerPort: 9180}
---
# Headless, because UDP through a cluster IP sticks to a dead pod. Neighbours get every replica's
# address from DNS, and fail over by themselves.
apiVersion: v1
kind: Service
metadata:
  name: lrf
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: lrf}
  ports:
    - {name: sip-udp, port: 5080, protocol: UDP}
    - {name: sip-tcp, port: 5080, protocol: TCP}
    - {name: http, port: 9180}
---
# For location URIs and keys. An HTTP client tries one address only, so this one has a cluster IP.
apiVersion: v1
kind: Service
metadata:
  name: location
spec:
  selector: {app.kubernetes.io/name: lrf}
  ports:
    - {name: http, port: 9180}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lrf
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lrf}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: lrf
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: lrf}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 80}
