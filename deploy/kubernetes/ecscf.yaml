apiVersion: apps/v1
kind: Deployment
metadata:
  name: ecscf
  labels:
    app.kubernetes.io/part-of: mayday
    app.kubernetes.io/component: core
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: ecscf}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ecscf}
      annotations: {prometheus.io/port: "9170"}
    spec:
      containers:
        - name: mayday
          args: [ecscf, --config, /etc/mayday/ecscf.yaml]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: MAYDAY_ECSCF_SIP, value: "$(POD_IP):5070"}
            - {name: MAYDAY_ECSCF_HTTP, value: "0.0.0.0:9170"}
            - {name: MAYDAY_GROUP, value: "ecscf:5070"}
          ports:
            - {name: sip-udp, containerPort: 5070, protocol: UDP}
            - {name: sip-tcp, containerPort: 5070, protocol: TCP}
            - {name: http, containerPort: 9170}
---
# Headless, because UDP through a cluster IP sticks to a dead pod. Neighbours get every replica's
# address from DNS, and fail over by themselves.
apiVersion: v1
kind: Service
metadata:
  name: ecscf
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: ecscf}
  ports:
    - {name: sip-udp, port: 5070, protocol: UDP}
    - {name: sip-tcp, port: 5070, protocol: TCP}
    - {name: http, port: 9170}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ecscf
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ecscf}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ecscf
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ecscf}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 80}
