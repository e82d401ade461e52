{{- $metrics := .Values.metrics }}
{{- $certificate := and $metrics.enabled $metrics.secure $metrics.certificateSecret }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "dustmap.operator" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "dustmap.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "dustmap.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "dustmap.labelsWith" (list . .Values.podLabels) | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "dustmap.serviceAccount" . | quote }}
      {{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with index $.Values $field }}
      {{ $field }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      {{- with .Values.topologySpreadConstraints }}
      topologySpreadConstraints:
        {{- range . }}
        - {{ include "dustmap.overlay" (list (dict "labelSelector" (dict "matchLabels" (include "dustmap.selector" $ | fromYaml))) .) | fromYaml | toJson }}
        {{- end }}
      {{- end }}
      {{- $restricted := dict "runAsNonRoot" true "seccompProfile" (dict "type" "RuntimeDefault") }}
      securityContext: {{- include "dustmap.overlay" (list $restricted .Values.podSecurityContext) | nindent 8 }}
      containers:
        # Trainers run the image of the container with this name.
        - name: manager
          image: {{ include "dustmap.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          command: [/usr/local/bin/dustmap-operator]
          args:
            - --leader-elect
            - --health-probe-bind-address=:8081
            {{- if $metrics.enabled }}
            - --metrics-bind-address=:8443
            {{- end }}
            {{- if not $metrics.secure }}
            - --metrics-secure=false
            {{- end }}
            {{- if $certificate }}
            - --metrics-cert-path=/certificate
            {{- end }}
            {{- with .Values.watchNamespaces }}
            - --namespaces={{ join "," . }}
            {{- end }}
            {{- if ne .Values.logLevel "info" }}
            - --log-level={{ .Values.logLevel }}
            {{- end }}
            {{- if dig "trainers" "assignedIDs" false .Values.AsMap }}
            - --assigned-ids
            {{- end }}
            {{- range .Values.extraArgs }}
            - {{ quote . }}
            {{- end }}
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef:
                  apiVersion: v1
                  fieldPath: metadata.name
            - name: POD_NAMESPACE
              valueFrom:
                fieldRef:
                  apiVersion: v1
                  fieldPath: metadata.namespace
            {{- range .Values.extraEnv }}
            - {{ toJson . }}
            {{- end }}
          ports:
            - name: probes
              containerPort: 8081
            {{- if $metrics.enabled }}
            - name: metrics
              containerPort: 8443
            {{- end }}
          livenessProbe:
            httpGet:
              path: /healthz
              port: probes
            initialDelaySeconds: 15
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: probes
            periodSeconds: 5
            timeoutSeconds: 5
          {{- with .Values.resources }}
          resources: {{- toYaml . | nindent 12 }}
          {{- end }}
          {{- $restricted = dict "allowPrivilegeEscalation" false "readOnlyRootFilesystem" true "capabilities" (dict "drop" (list "ALL")) }}
          securityContext: {{- include "dustmap.overlay" (list $restricted .Values.securityContext) | nindent 12 }}
      {{- if $certificate }}
          volumeMounts:
            - name: certificate
              mountPath: /certificate
              readOnly: true
      volumes:
        - name: certificate
          secret:
            secretName: {{ $certificate | quote }}
      {{- end }}
