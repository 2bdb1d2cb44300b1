# No `replicas`: scaling.yaml sets their number.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ingest
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: ingest }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ingest }
    spec:
      containers:
        - name: groundshift
          image: groundshift
          args: [worker, ingest, --port, '8080']
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { memory: 3Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: reference-residual
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: reference-residual }
  template:
    metadata:
      labels: { app.kubernetes.io/name: reference-residual }
    spec:
      containers:
        - name: groundshift
          image: groundshift
          args: [worker, reference-residual, --port, '8080']
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { memory: 3Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: rover-correction
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: rover-correction }
  template:
    metadata:
      labels: { app.kubernetes.io/name: rover-correction }
    spec:
      containers:
        - name: groundshift
          image: groundshift
          args: [worker, rover-correction, --port, '8080']
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { memory: 3Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: statistics
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: statistics }
  template:
    metadata:
      labels: { app.kubernetes.io/name: statistics }
    spec:
      containers:
        - name: groundshift
          image: groundshift
          args: [worker, statistics, --port, '8080']
          resources:
            requests: { cpu: '1', memory: 1Gi }
            limits: { memory: 3Gi }
