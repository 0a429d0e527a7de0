# Nothing comes in but what the policies below allow. Anything may go out: PSAPs are elsewhere.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: closed
spec:
  podSelector: {}
  policyTypes: [Ingress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: scraping
spec:
  podSelector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [pcscf, ecscf, lrf, psap, load]}
  ingress:
    - ports: [{port: http}]
      from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: console}
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: pcscf
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: pcscf}
  ingress:
    - ports: [{port: access-udp, protocol: UDP}, {port: access-tcp}]
    - ports: [{port: sip-udp, protocol: UDP}, {port: sip-tcp}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [ecscf, home]}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ecscf
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ecscf}
  ingress:
    - ports: [{port: sip-udp, protocol: UDP}, {port: sip-tcp}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [pcscf, lrf, psap]}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lrf
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: lrf}
  ingress:
    - ports: [{port: sip-udp, protocol: UDP}, {port: sip-tcp}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [ecscf]}
    - ports: [{port: http}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [psap]}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: psap
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: psap}
  ingress:
    - ports: [{port: sip-udp, protocol: UDP}, {port: sip-tcp}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [ecscf, home]}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: home
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: home}
  ingress:
    - ports: [{port: sip-udp, protocol: UDP}, {port: sip-tcp}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [pcscf, psap]}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: console
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: console}
  ingress:
    - ports: [{port: hep, protocol: UDP}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [pcscf, ecscf, lrf, psap, home]}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: redis
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: redis}
  ingress:
    - ports: [{port: redis}]
      from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [pcscf, ecscf, lrf]}
