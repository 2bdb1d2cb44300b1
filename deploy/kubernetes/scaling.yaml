# One more worker for each `threshold` of jobs that are due. Every pod reports the whole cluster's
# queues, hence `max`. None goes to zero: ingest holds the streams, statistics watches the clock.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ingest
spec:
  scaleTargetRef: { name: ingest }
  minReplicaCount: 1
  maxReplicaCount: 8
  triggers:
    - type: prometheus
      metadata:
        query: max(groundshift_queue_jobs{queue="ingest",state="waiting"})
        threshold: '100'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: reference-residual
spec:
  scaleTargetRef: { name: reference-residual }
  minReplicaCount: 1
  maxReplicaCount: 8
  triggers:
    - type: prometheus
      metadata:
        query: max(groundshift_queue_jobs{queue="reference-residual",state="waiting"})
        threshold: '50'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: rover-correction
spec:
  scaleTargetRef: { name: rover-correction }
  minReplicaCount: 1
  maxReplicaCount: 8
  triggers:
    - type: prometheus
      metadata:
        query: max(groundshift_queue_jobs{queue="rover-correction",state="waiting"})
        threshold: '1000'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: statistics
spec:
  scaleTargetRef: { name: statistics }
  minReplicaCount: 1
  maxReplicaCount: 2
  triggers:
    - type: prometheus
      metadata:
        query: max(groundshift_queue_jobs{queue="statistics",state="waiting"})
        threshold: '500'
