{{/*
A value that the first release lacked may be absent, as after helm upgrade --reuse-values. So the templates
read such values with dig or default.
*/}}

{{- define "dustmap.name" -}}
{{ .Values.nameOverride | default "dustmap" }}
{{- end }}

{{/* The start of every name. For a release named dustmap, the names are those of config/default. */}}
{{- define "dustmap.prefix" -}}
{{- $release := .Release.Name | replace "." "-" -}}
{{- $name := include "dustmap.name" . -}}
{{- .Values.fullnameOverride | default (ternary $release (printf "%s-%s" $release $name) (contains $name $release)) | trunc 46 | trimSuffix "-" -}}
{{- end }}

{{- define "dustmap.operator" -}}
{{ .Values.fullnameOverride | default (print (include "dustmap.prefix" .) "-operator") }}
{{- end }}

{{- define "dustmap.serviceAccount" -}}
{{ dig "serviceAccount" "name" "" .Values.AsMap | default (include "dustmap.operator" .) }}
{{- end }}

{{- define "dustmap.selector" -}}
app.kubernetes.io/name: {{ include "dustmap.name" . }}-operator
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "dustmap.ownLabels" -}}
{{ include "dustmap.selector" . }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" | trunc 63 | trimAll "-._" }}
{{- end }}

{{- define "dustmap.labels" -}}
{{ include "dustmap.labelsWith" (list . dict) }}
{{- end }}

{{/* The chart's labels over the user's. Takes (list $ LABELS). */}}
{{- define "dustmap.labelsWith" -}}
{{ merge (include "dustmap.ownLabels" (first .) | fromYaml) (last . | default dict) ((first .).Values.commonLabels | default dict) | toYaml }}
{{- end }}

{{/* The user's fields in place of the chart's. Unlike merge, it keeps a false. Takes (list OURS THEIRS). */}}
{{- define "dustmap.overlay" -}}
{{- $fields := first . }}
{{- range $name, $value := last . }}{{ $_ := set $fields $name $value }}{{ end }}
{{- toYaml $fields }}
{{- end }}

{{- define "dustmap.image" -}}
{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}{{ with .Values.image.digest }}@{{ . }}{{ end }}
{{- end }}

{{/*
A role of generated/rbac, and its binding. Takes a dict:
  root       the chart's context
  role       the role's name in config/rbac
  namespace  where it holds; without one, it is a ClusterRole
  subjects   service accounts to bind it to, if any
*/}}
{{- define "dustmap.role" -}}
{{- $source := dict }}
{{- range $_, $file := .root.Files.Glob "generated/rbac/*" }}
  {{- range toString $file | splitList "\n---\n" }}
    {{- $object := fromYaml . }}
    {{- if and $object.rules (eq $object.metadata.name $.role) }}{{ $source = $object }}{{ end }}
  {{- end }}
{{- end }}
{{- $kind := empty .namespace | ternary "ClusterRole" "Role" }}
{{- $name := print (include "dustmap.prefix" .root) (trimPrefix "dustmap" .role) }}
{{- $metadata := dict "name" $name "labels" (include "dustmap.labelsWith" (list .root $source.metadata.labels) | fromYaml) }}
{{- with .namespace }}{{ $_ := set $metadata "namespace" . }}{{ end }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata: {{- toYaml $metadata | nindent 2 }}
rules: {{- toYaml $source.rules | nindent 2 }}
{{- with .subjects }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata: {{- toYaml $metadata | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $kind }}
  name: {{ $name }}
subjects:
  {{- range . }}
  - kind: ServiceAccount
    namespace: {{ .namespace | quote }}
    name: {{ .name | quote }}
  {{- end }}
{{- end }}
{{- end }}
