{{- if dig "rbac" "create" true .Values.AsMap }}
{{- $operator := list (dict "namespace" .Release.Namespace "name" (include "dustmap.serviceAccount" .)) }}
{{- include "dustmap.role" (dict "root" . "role" "dustmap-operator-self" "namespace" .Release.Namespace "subjects" $operator) }}
{{- range .Values.watchNamespaces }}
{{- include "dustmap.role" (dict "root" $ "role" "dustmap-operator" "namespace" . "subjects" $operator) }}
{{- else }}
{{- include "dustmap.role" (dict "root" . "role" "dustmap-operator" "subjects" $operator) }}
{{- end }}

{{- if and .Values.metrics.enabled .Values.metrics.secure }}
{{- include "dustmap.role" (dict "root" . "role" "dustmap-metrics-auth" "subjects" $operator) }}
{{- include "dustmap.role" (dict "root" . "role" "dustmap-metrics-reader" "subjects" .Values.metrics.readers) }}
{{- end }}

{{- if .Values.rbac.userRoles }}
{{- include "dustmap.role" (dict "root" . "role" "dustmap-view") }}
{{- include "dustmap.role" (dict "root" . "role" "dustmap-edit") }}
{{- end }}
{{- end }}
