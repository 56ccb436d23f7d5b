apiVersion: apps/v1
kind: Deployment
metadata:
  name: agcodes
  labels: &labels
    app.kubernetes.io/name: agcodes
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: *labels
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      # Otherwise the Service's name would bring AGCODES_* variables that are no settings.
      enableServiceLinks: false
      # The pause below, and then a request's whole deadline.
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *labels
      containers:
        - name: agcodes
          image: agcodes
          imagePullPolicy: IfNotPresent
          ports:
            - name: http
              containerPort: 8080
          envFrom:
            - secretRef:
                name: agcodes
          env:
            - name: AGCODES_WORKERS
              value: "2"
            - name: AGCODES_MEMORY_MIB
              value: "2048"
            # Without the key the pod does not start, where it would serve from an unshared store.
            - name: AGCODES_STORE
              valueFrom:
                secretKeyRef:
                  name: agcodes
                  key: AGCODES_STORE
          resources:
            requests:
              cpu: "2"
              memory: 2560Mi
            limits:
              memory: 2560Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # The Service needs a moment to stop sending requests here.
            preStop:
              sleep:
                seconds: 5
