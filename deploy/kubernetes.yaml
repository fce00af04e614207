# Push the image to your registry, name it below, then: kubectl apply -f deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: asian-basket-pricer
spec:
  selector:
    matchLabels: { app: asian-basket-pricer }
  template:
    metadata:
      labels: { app: asian-basket-pricer }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "3000" }
    spec:
      # SHUTDOWN_DELAY_MS, DEADLINE_MS, and time to send the last answers.
      terminationGracePeriodSeconds: 45
      automountServiceAccountToken: false
      enableServiceLinks: false
      # So that the service is not process 1, which loses a signal that comes before Node has been loaded.
      shareProcessNamespace: true
      containers:
        - name: pricer
          image: asian-basket-pricer:1.0.0
          ports:
            - { name: http, containerPort: 3000 }
          env:
            # Requests keep arriving until the pod has left every endpoint list.
            - { name: SHUTDOWN_DELAY_MS, value: "5000" }
          resources:
            # The CPU limit sets the number of workers.
            # The memory is the bound that the service logs at its start, so that no node takes on more than it can hold.
            requests: { cpu: "2", memory: 3Gi }
            limits: { cpu: "2", memory: 3Gi }
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
            # A burst of uploads can keep the event loop busy for longer than the default of one second.
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
---
apiVersion: v1
kind: Service
metadata:
  name: asian-basket-pricer
spec:
  selector: { app: asian-basket-pricer }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: asian-basket-pricer
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: asian-basket-pricer }
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
