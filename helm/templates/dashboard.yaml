{{- if .Values.dashboard.enabled }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "muster.name" . }}
  labels:
    {{- include "muster.labels" . | nindent 4 }}
    {{- range $key, $value := .Values.dashboard.labels }}
    {{ $key }}: {{ quote $value }}
    {{- end }}
data:
  muster.json: {{ .Files.Get "files/dashboard.json" | quote }}
{{- end }}
