{{- if eq .Values.store "postgres" }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "muster.name" . }}
  labels:
    {{- include "muster.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels: {{- include "muster.selector" . | nindent 6 }}
  template: {{- include "muster.pod" . | nindent 4 }}
{{- end }}
