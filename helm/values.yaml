image:
  # Build the Dockerfile, and push it where the cluster can pull it.
  repository: muster
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# sqlite: one replica with a volume. postgres: any number of replicas that share a database.
store: sqlite
replicas: 1

# With sqlite.
volume:
  size: 10Gi
  # Default: the cluster's.
  storageClass: ""

# With postgres. Give a secret whose `key` holds a postgres:// URL, or the URL, for which the chart makes a secret.
database:
  existingSecret: ""
  key: url
  url: ""
  # How long a replica that has died keeps its instances.
  leaseSeconds: 10

tls:
  enabled: true
  # With tls.crt, tls.key and ca.crt, as cert-manager writes them. Without one the chart makes a certificate, valid for
  # ten years, and keeps it through upgrades.
  existingSecret: ""
  # A name in the certificate, which replicas, probes and Prometheus expect. Default: SERVICE.NAMESPACE.svc.
  serverName: ""
  # Callers need a certificate that ca.crt signed. tls.crt then has to allow client authentication too.
  mutual: false

tokens:
  enabled: true
  # With the file of tokens as `tokens`, and for a ServiceMonitor one of them as `read-only`. Without one the chart makes
  # two tokens, `read-write` and `read-only`, and keeps them through upgrades.
  existingSecret: ""

# Needed to turn off TLS or tokens, as behind a mesh that provides them.
allowInsecure: false

service:
  type: ClusterIP
  annotations: {}
  grpcPort: 7600
  httpPort: 7601

# Threads for the solvers. The program sees the node's cores, not the pod's share.
threads: 2
logLevel: info
# The program's limits, such as {max-instances: 500}.
limits: {}
extraArgs: []
extraEnv: []

resources:
  requests: {cpu: 500m, memory: 256Mi}
  limits: {memory: 2Gi}

# How many of several replicas a drain may take at once. One replica gets no budget, which could only block the drain.
disruptionBudget:
  maxUnavailable: 1

podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}

# These two need the Prometheus Operator.
serviceMonitor:
  enabled: false
  interval: 15s
  labels: {}
alerts:
  enabled: false
  labels: {}
# A ConfigMap for Grafana's sidecar.
dashboard:
  enabled: false
  labels: {grafana_dashboard: "1"}
