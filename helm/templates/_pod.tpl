{{/* The kubelet has no client certificate, so under mutual TLS it cannot ask the HTTP port. */}}
{{- define "muster.aliveProbe" -}}
{{- if .Values.tls.mutual -}}
tcpSocket: {port: http}
{{- else -}}
httpGet: {path: /healthz, port: http, scheme: {{ ternary "HTTPS" "HTTP" .Values.tls.enabled }}}
{{- end -}}
{{- end }}

{{- define "muster.readyProbe" -}}
{{- if .Values.tls.mutual -}}
exec: {command: [muster, health, --timeout, "2"]}
{{- else -}}
httpGet: {path: /readyz, port: http, scheme: {{ ternary "HTTPS" "HTTP" .Values.tls.enabled }}}
{{- end -}}
{{- end }}

{{- define "muster.args" -}}
- serve
- --listen=0.0.0.0:7600
- --http=0.0.0.0:7601
- --threads={{ .Values.threads }}
- --log-level={{ .Values.logLevel }}
{{- if eq .Values.store "sqlite" }}
- --data-dir=/var/lib/muster/muster-data
{{- else }}
- --advertise=$(POD_IP):7600
- --lease={{ .Values.database.leaseSeconds }}
{{- if .Values.tls.enabled }}
- --peer-ca=/etc/muster/tls/ca.crt
- --peer-name={{ include "muster.serverName" . }}
{{- end }}
{{- end }}
{{- if .Values.tls.enabled }}
- --tls-cert=/etc/muster/tls/tls.crt
- --tls-key=/etc/muster/tls/tls.key
{{- end }}
{{- if .Values.tls.mutual }}
- --tls-client-ca=/etc/muster/tls/ca.crt
{{- end }}
{{- if .Values.tokens.enabled }}
- --tokens=/etc/muster/tokens/tokens
{{- end }}
{{- if .Values.allowInsecure }}
- --allow-insecure
{{- end }}
{{- range $limit, $value := .Values.limits }}
- --{{ $limit }}={{ int64 $value }}
{{- end }}
{{- range .Values.extraArgs }}
- {{ quote . }}
{{- end }}
{{- end }}

{{- define "muster.env" -}}
- name: POD_IP
  valueFrom: {fieldRef: {fieldPath: status.podIP}}
{{- if eq .Values.store "postgres" }}
- name: MUSTER_STORE
  valueFrom: {secretKeyRef: {name: {{ include "muster.databaseSecret" . | quote }}, key: {{ quote .Values.database.key }}}}
{{- end }}
{{- /* For `muster health` and the other commands, inside the pod. */}}
{{- if .Values.tls.enabled }}
- {name: MUSTER_CA, value: /etc/muster/tls/ca.crt}
- {name: MUSTER_SERVER_NAME, value: {{ include "muster.serverName" . | quote }}}
{{- end }}
{{- if .Values.tls.mutual }}
- {name: MUSTER_CERT, value: /etc/muster/tls/tls.crt}
- {name: MUSTER_KEY, value: /etc/muster/tls/tls.key}
{{- end }}
{{- with .Values.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end }}

{{- define "muster.pod" -}}
metadata:
  labels: {{- include "muster.labels" . | nindent 4 }}
  annotations: {{- toYaml .Values.podAnnotations | nindent 4 }}
spec:
  automountServiceAccountToken: false
  # Kubernetes would set variables whose names begin with MUSTER_.
  enableServiceLinks: false
  securityContext:
    runAsNonRoot: true
    runAsUser: 10001
    runAsGroup: 10001
    fsGroup: 10001
    seccompProfile: {type: RuntimeDefault}
  imagePullSecrets: {{- toYaml .Values.image.pullSecrets | nindent 4 }}
  nodeSelector: {{- toYaml .Values.nodeSelector | nindent 4 }}
  tolerations: {{- toYaml .Values.tolerations | nindent 4 }}
  affinity: {{- toYaml .Values.affinity | nindent 4 }}
  topologySpreadConstraints:
    - maxSkew: 1
      topologyKey: kubernetes.io/hostname
      whenUnsatisfiable: ScheduleAnyway
      labelSelector:
        matchLabels: {{- include "muster.selector" . | nindent 10 }}
  containers:
    - name: muster
      image: "{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      args: {{- include "muster.args" . | nindent 8 }}
      env: {{- include "muster.env" . | nindent 8 }}
      ports:
        - {name: grpc, containerPort: 7600}
        - {name: http, containerPort: 7601}
      # A large store is read before the ports open.
      startupProbe:
        {{ include "muster.aliveProbe" . }}
        periodSeconds: 2
        failureThreshold: 300
      livenessProbe:
        {{ include "muster.aliveProbe" . }}
        timeoutSeconds: 5
      readinessProbe:
        {{ include "muster.readyProbe" . }}
        periodSeconds: 3
        timeoutSeconds: 3
        failureThreshold: 2
      {{- if gt (int .Values.replicas) 1 }}
      # Until the service has stopped sending calls here.
      lifecycle:
        preStop: {exec: {command: [sleep, "5"]}}
      {{- end }}
      resources: {{- toYaml .Values.resources | nindent 8 }}
      securityContext:
        allowPrivilegeEscalation: false
        readOnlyRootFilesystem: true
        capabilities: {drop: [ALL]}
      volumeMounts:
        - {name: tmp, mountPath: /tmp}
        {{- if eq .Values.store "sqlite" }}
        - {name: data, mountPath: /var/lib/muster}
        {{- end }}
        {{- if .Values.tls.enabled }}
        - {name: tls, mountPath: /etc/muster/tls, readOnly: true}
        {{- end }}
        {{- if .Values.tokens.enabled }}
        - {name: tokens, mountPath: /etc/muster/tokens, readOnly: true}
        {{- end }}
  volumes:
    - {name: tmp, emptyDir: {}}
    {{- if .Values.tls.enabled }}
    - {name: tls, secret: {secretName: {{ include "muster.tlsSecret" . | quote }}, defaultMode: 0440}}
    {{- end }}
    {{- if .Values.tokens.enabled }}
    - {name: tokens, secret: {secretName: {{ include "muster.tokensSecret" . | quote }}, defaultMode: 0440}}
    {{- end }}
{{- end }}
