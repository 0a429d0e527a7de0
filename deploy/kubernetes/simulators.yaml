apiVersion: apps/v1
kind: Deployment
metadata:
  name: psap
  labels:
    app.kubernetes.io/part-of: mayday
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: psap}
  template:
    metadata:
      labels: {app.kubernetes.io/name: psap}
    spec:
      containers:
        - name: mayday
          args: [psap, --config, /etc/mayday/psap.yaml]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: MAYDAY_PSAP_SIP, value: "$(POD_IP):5090"}
            - {name: MAYDAY_PSAP_HTTP, value: "0.0.0.0:9190"}
            - {name: MAYDAY_LRF_HTTP, value: "location:9180"}
          ports:
            - {name: sip-udp, containerPort: 5090, protocol: UDP}
            - {name: sip-tcp, containerPort: 5090, protocol: TCP}
            - {name: http, containerPort: 9190}
          resources:
            requests: {cpu: 100m, memory: 192Mi}
            limits: {memory: 512Mi}
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
---
apiVersion: v1
kind: Service
metadata:
  name: psap
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: psap}
  ports:
    - {name: sip-udp, port: 5090, protocol: UDP}
    - {name: sip-tcp, port: 5090, protocol: TCP}
    - {name: http, port: 9190}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: home
  labels:
    app.kubernetes.io/part-of: mayday
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: home}
  template:
    metadata:
      labels: {app.kubernetes.io/name: home}
    spec:
      containers:
        - name: mayday
          args: [home, --config, /etc/mayday/home.yaml]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: MAYDAY_HOME_SIP, value: "$(POD_IP):5100"}
            - {name: MAYDAY_HOME_HTTP, value: "0.0.0.0:9200"}
          ports:
            - {name: sip-udp, containerPort: 5100, protocol: UDP}
            - {name: sip-tcp, containerPort: 5100, protocol: TCP}
            - {name: http, containerPort: 9200}
          resources:
            requests: {cpu: 100m, memory: 192Mi}
            limits: {memory: 512Mi}
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
---
apiVersion: v1
kind: Service
metadata:
  name: home
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: home}
  ports:
    - {name: sip-udp, port: 5100, protocol: UDP}
    - {name: sip-tcp, port: 5100, protocol: TCP}
    - {name: http, port: 9200}
