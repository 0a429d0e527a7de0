# kubectl apply -k deploy/kubernetes. docs/deployment.md says what to change first.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: mayday

resources:
  - ../lab # its settings and data, as the ConfigMap mayday-lab
  - namespace.yaml
  - pcscf.yaml
  - ecscf.yaml
  - lrf.yaml
  - redis.yaml
  - simulators.yaml
  - console.yaml
  - network-policies.yaml

patches:
  - path: every-pod.yaml
    target: {labelSelector: app.kubernetes.io/part-of=mayday}
  - path: every-replica.yaml
    target: {labelSelector: app.kubernetes.io/component=core}

images:
  - {name: mayday, newName: mayday, newTag: 0.1.0}

configMapGenerator:
  # Where each part finds the others. A pod overrides its own entry with the address that it binds.
  - name: mayday-addresses
    literals:
      - MAYDAY_ACCESS_SIP=pcscf:5060
      - MAYDAY_PCSCF_HTTP=pcscf:9160
      - MAYDAY_ECSCF_SIP=ecscf:5070
      - MAYDAY_ECSCF_HTTP=ecscf:9170
      - MAYDAY_LRF_SIP=lrf:5080
      - MAYDAY_LRF_HTTP=lrf:9180
      - MAYDAY_PSAP_SIP=psap:5090
      - MAYDAY_PSAP_HTTP=psap:9190
      - MAYDAY_HOME_SIP=home:5100
      - MAYDAY_CONSOLE_HEP=console:9060

secretGenerator:
  # Replace these before anyone else can reach the cluster: openssl rand -hex 24
  - name: mayday-secrets
    literals:
      - secret=replace-this-secret
      - token=replace-this-token
      - redis-password=replace-this-password
