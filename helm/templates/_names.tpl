{{/* Short enough for a suffix, and for the hash that a StatefulSet adds to its pods' labels. */}}
{{- define "muster.name" -}}
{{- if contains "muster" .Release.Name -}}
{{ .Release.Name | trunc 52 | trimSuffix "-" }}
{{- else -}}
{{ .Release.Name | trunc 45 | trimSuffix "-" }}-muster
{{- end -}}
{{- end }}

{{- define "muster.selector" -}}
app.kubernetes.io/name: muster
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "muster.labels" -}}
{{ include "muster.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "muster.serverName" -}}
{{ .Values.tls.serverName | default (printf "%s.%s.svc" (include "muster.name" .) .Release.Namespace) }}
{{- end }}

{{- define "muster.tlsSecret" -}}
{{ .Values.tls.existingSecret | default (printf "%s-tls" (include "muster.name" .)) }}
{{- end }}

{{- define "muster.tokensSecret" -}}
{{ .Values.tokens.existingSecret | default (printf "%s-tokens" (include "muster.name" .)) }}
{{- end }}

{{- define "muster.databaseSecret" -}}
{{ .Values.database.existingSecret | default (printf "%s-database" (include "muster.name" .)) }}
{{- end }}
