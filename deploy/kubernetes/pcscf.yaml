apiVersion: apps/v1
kind: Deployment
metadata:
  name: pcscf
  labels:
    app.kubernetes.io/part-of: mayday
    app.kubernetes.io/component: core
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: pcscf}
  template:
    metadata:
      labels: {app.kubernetes.io/name: pcscf}
      annotations: {prometheus.io/port: "9160"}
    spec:
      containers:
        - name: mayday
          args: [pcscf, --config, /etc/mayday/pcscf.yaml]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: MAYDAY_ACCESS_SIP, value: "$(POD_IP):5060"}
            # For phones outside the cluster, give the address of the Service pcscf-access.
            - {name: MAYDAY_ACCESS_ADVERTISE, value: "$(POD_IP):5060"}
            - {name: MAYDAY_PCSCF_SIP, value: "$(POD_IP):5062"}
            - {name: MAYDAY_PCSCF_HTTP, value: "0.0.0.0:9160"}
            - {name: MAYDAY_GROUP, value: "pcscf:5062"}
          ports:
            - {name: access-udp, containerPort: 5060, protocol: UDP}
            - {name: access-tcp, containerPort: 5060, protocol: TCP}
            - {name: sip-udp, containerPort: 5062, protocol: UDP}
            - {name: sip-tcp, containerPort: 5062, protocol: TCP}
            - {name: http, containerPort: 9160}
---
# Headless, because UDP through a cluster IP sticks to a dead pod. Neighbours get every replica's
# address from DNS, and fail over by themselves.
apiVersion: v1
kind: Service
metadata:
  name: pcscf
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: pcscf}
  ports:
    - {name: access-udp, port: 5060, protocol: UDP}
    - {name: access-tcp, port: 5060, protocol: TCP}
    - {name: sip-udp, port: 5062, protocol: UDP}
    - {name: sip-tcp, port: 5062, protocol: TCP}
    - {name: http, port: 9160}
---
# The way in for phones. A phone is known by its address, so that must survive, and must keep
# leading to the replica that holds its connection.
apiVersion: v1
kind: Service
metadata:
  name: pcscf-access
spec:
  type: LoadBalancer
  externalTrafficPolicy: Local
  sessionAffinity: ClientIP
  selector: {app.kubernetes.io/name: pcscf}
  ports:
    - {name: access-udp, port: 5060, protocol: UDP}
    - {name: access-tcp, port: 5060, protocol: TCP}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pcscf
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: pcscf}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: pcscf
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: pcscf}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 80}
  # A replica that leaves takes its phones' TCP and TLS connections with it.
  behavior:
    scaleDown: {stabilizationWindowSeconds: 1800}
