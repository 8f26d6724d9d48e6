{{- if .Values.alerts.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "muster.name" . }}
  labels:
    {{- include "muster.labels" . | nindent 4 }}
    {{- range $key, $value := .Values.alerts.labels }}
    {{ $key }}: {{ quote $value }}
    {{- end }}
spec: {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
