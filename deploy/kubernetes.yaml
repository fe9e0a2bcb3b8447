# One zone: a leader and a standby, on a broker and a PostgreSQL that you already run.
# It needs a Secret `dispatch` with the keys mqtt_url, store_url and web_secret.
apiVersion: v1
kind: ConfigMap
metadata:
  name: dispatch
data:
  dispatch.toml: |
    zone = "main"
    mqtt.url_file = "/secrets/mqtt_url"
    store.url_file = "/secrets/store_url"
    web.secret_file = "/secrets/web_secret"
    web.listen = "0.0.0.0:8080"

    [[kitchens]]
    id = "central"
    lat = 60.1699
    lon = 24.9384
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: dispatch
spec:
  replicas: 2
  # Only the leader is ready, so a rollout must not wait for a new pod to be.
  strategy:
    rollingUpdate: { maxUnavailable: 2, maxSurge: 2 }
  selector:
    matchLabels: { app: dispatch }
  template:
    metadata:
      labels: { app: dispatch }
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise set DISPATCH_PORT and the like.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: dispatch }
      containers:
        - name: dispatch
          image: restaurant-dispatch:0.1.0
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 1
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: scratch, mountPath: /data, subPath: data }
            - { name: scratch, mountPath: /tmp, subPath: tmp }
            - { name: config, mountPath: /data/dispatch.toml, subPath: dispatch.toml }
            - { name: secrets, mountPath: /secrets, readOnly: true }
      volumes:
        - { name: scratch, emptyDir: {} }
        - { name: config, configMap: { name: dispatch } }
        - { name: secrets, secret: { secretName: dispatch } }
---
apiVersion: v1
kind: Service
metadata:
  name: dispatch
spec:
  selector: { app: dispatch }
  ports:
    - { name: http, port: 80, targetPort: http }
