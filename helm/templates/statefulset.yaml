{{- if eq .Values.store "sqlite" }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ include "muster.name" . }}
  labels:
    {{- include "muster.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  serviceName: {{ include "muster.name" . }}
  selector:
    matchLabels: {{- include "muster.selector" . | nindent 6 }}
  template: {{- include "muster.pod" . | nindent 4 }}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: {{ quote .Values.volume.size }}}}
        {{- with .Values.volume.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
{{- end }}
