{{- if and .Values.tls.enabled (not .Values.tls.existingSecret) }}
---
apiVersion: v1
kind: Secret
type: kubernetes.io/tls
metadata:
  name: {{ include "muster.tlsSecret" . }}
  labels: {{- include "muster.labels" . | nindent 4 }}
data:
  {{- with (lookup "v1" "Secret" .Release.Namespace (include "muster.tlsSecret" .)).data }}
  {{- toYaml . | nindent 2 }}
  {{- else }}
  {{- $name := include "muster.name" . }}
  {{- $inNamespace := printf "%s.%s" $name .Release.Namespace }}
  {{- $hosts := list $name $inNamespace (printf "%s.svc" $inNamespace) (printf "%s.svc.cluster.local" $inNamespace) }}
  {{- $hosts = concat $hosts (list (include "muster.serverName" .) "localhost") | uniq }}
  {{- $authority := genCA (printf "%s-authority" $name) 3650 }}
  {{- $certificate := genSignedCert $name (list "127.0.0.1") $hosts 3650 $authority }}
  ca.crt: {{ b64enc $authority.Cert }}
  tls.crt: {{ b64enc $certificate.Cert }}
  tls.key: {{ b64enc $certificate.Key }}
  {{- end }}
{{- end }}
{{- if and .Values.tokens.enabled (not .Values.tokens.existingSecret) }}
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "muster.tokensSecret" . }}
  labels: {{- include "muster.labels" . | nindent 4 }}
data:
  {{- with (lookup "v1" "Secret" .Release.Namespace (include "muster.tokensSecret" .)).data }}
  {{- toYaml . | nindent 2 }}
  {{- else }}
  {{- $writer := randAlphaNum 40 }}
  {{- $reader := randAlphaNum 40 }}
  read-write: {{ b64enc $writer }}
  read-only: {{ b64enc $reader }}
  tokens: {{ printf "read-write %s\nread-only %s\n" $writer $reader | b64enc }}
  {{- end }}
{{- end }}
{{- with .Values.database.url }}
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "muster.databaseSecret" $ }}
  labels: {{- include "muster.labels" $ | nindent 4 }}
data:
  {{ quote $.Values.database.key }}: {{ b64enc . }}
{{- end }}
