{{- $service := print (include "dustmap.operator" .) "-metrics" }}
{{- $scheme := .Values.metrics.secure | ternary "https" "http" }}
{{- if .Values.metrics.enabled }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $service }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "dustmap.labels" . | nindent 4 }}
spec:
  selector: {{- include "dustmap.selector" . | nindent 4 }}
  ports:
    - name: {{ $scheme }}
      port: 8443
      targetPort: metrics
{{- else if or .Values.serviceMonitor.enabled .Values.alerts.enabled }}
{{- fail "serviceMonitor and alerts need metrics: set metrics.enabled to true" }}
{{- end }}

{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "dustmap.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "dustmap.labelsWith" (list . .Values.serviceMonitor.labels) | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "dustmap.selector" . | nindent 6 }}
  endpoints:
    - port: {{ $scheme }}
      scheme: {{ $scheme }}
      interval: {{ .Values.serviceMonitor.interval }}
      honorLabels: true # namespace is that of the DustMap
      {{- if .Values.metrics.secure }}
      bearerTokenFile: /var/run/secrets/kubernetes.io/serviceaccount/token
      tlsConfig:
        {{- with .Values.metrics.certificateSecret }}
        serverName: {{ $service }}.{{ $.Release.Namespace }}.svc
        ca:
          secret:
            name: {{ quote . }}
            key: ca.crt
        {{- else }}
        insecureSkipVerify: true
        {{- end }}
      {{- end }}
{{- end }}

{{- if .Values.alerts.enabled }}
{{- $spec := (.Files.Get "generated/alerts.yaml" | fromYaml).spec }}
{{- $alerts := .Values.alerts }}
{{- $waits := dict "DustMapStale" $alerts.staleAfter "DustMapFirstFitHeldUp" $alerts.heldUpAfter "DustMapSuspended" $alerts.suspendedAfter }}
{{- range (first $spec.groups).rules }}
{{- $_ := set . "for" (get $waits .alert | default .for) }}
{{- $_ := set . "expr" (replace "30 * 86400" (printf "%d * 86400" ($alerts.catalogQuietDays | default 30 | int)) .expr) }}
{{- end }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "dustmap.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "dustmap.labelsWith" (list . .Values.alerts.labels) | nindent 4 }}
spec: {{- toYaml $spec | nindent 2 }}
{{- end }}
