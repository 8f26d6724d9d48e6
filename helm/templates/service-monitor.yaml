{{- if .Values.serviceMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "muster.name" . }}
  labels:
    {{- include "muster.labels" . | nindent 4 }}
    {{- range $key, $value := .Values.serviceMonitor.labels }}
    {{ $key }}: {{ quote $value }}
    {{- end }}
spec:
  selector:
    matchLabels: {{- include "muster.selector" . | nindent 6 }}
  endpoints:
    - port: http
      interval: {{ .Values.serviceMonitor.interval }}
      {{- if .Values.tokens.enabled }}
      authorization:
        credentials: {name: {{ include "muster.tokensSecret" . | quote }}, key: read-only}
      {{- end }}
      {{- if .Values.tls.enabled }}
      {{- $secret := include "muster.tlsSecret" . | quote }}
      scheme: https
      tlsConfig:
        serverName: {{ include "muster.serverName" . | quote }}
        ca: {secret: {name: {{ $secret }}, key: ca.crt}}
        {{- if .Values.tls.mutual }}
        cert: {secret: {name: {{ $secret }}, key: tls.crt}}
        keySecret: {name: {{ $secret }}, key: tls.key}
        {{- end }}
      {{- end }}
{{- end }}
