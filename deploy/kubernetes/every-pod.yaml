# What every pod of the mayday image has. The kind and the name only stand in for the target's.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: mayday
          image: mayday
          envFrom:
            - configMapRef: {name: mayday-addresses}
          env:
            - {name: MAYDAY_SECRET_FILE, value: /run/mayday/secret}
            - {name: MAYDAY_TOKEN_FILE, value: /run/mayday/token}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: lab, mountPath: /etc/mayday, readOnly: true}
            - {name: secrets, mountPath: /run/mayday, readOnly: true}
            - {name: tmp, mountPath: /tmp} # Netty unpacks its epoll library here
      volumes:
        - name: lab
          configMap: {name: mayday-lab}
        - name: secrets
          secret: {secretName: mayday-secrets}
        - name: tmp
          emptyDir: {}
