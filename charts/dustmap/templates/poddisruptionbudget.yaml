{{- $budget := .Values.podDisruptionBudget | default dict }}
{{- if $budget.enabled }}
{{- /* As text, since a 0 is set and yet false. */}}
{{- $min := dig "minAvailable" "" $budget | toString }}
{{- $max := dig "maxUnavailable" "" $budget | toString }}
{{- if and $min $max }}{{ fail "podDisruptionBudget takes minAvailable or maxUnavailable: set only one" }}{{ end }}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "dustmap.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "dustmap.labels" . | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "dustmap.selector" . | nindent 6 }}
  {{- if $min }}
  minAvailable: {{ $min }}
  {{- else }}
  maxUnavailable: {{ $max | default 1 }}
  {{- end }}
{{- end }}
