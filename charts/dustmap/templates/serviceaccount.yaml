{{- if dig "serviceAccount" "create" true .Values.AsMap }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "dustmap.serviceAccount" . | quote }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "dustmap.labels" . | nindent 4 }}
  {{- with dig "serviceAccount" "annotations" dict .Values.AsMap }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
