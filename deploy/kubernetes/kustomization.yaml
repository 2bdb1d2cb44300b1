# Needs PostgreSQL, Redis, KEDA, a Prometheus that scrapes annotated pods, and the Secret
# `groundshift` with DATABASE_URL, REDIS_URL, GROUNDSHIFT_ADMIN_KEY and GROUNDSHIFT_SECRET_KEY.
# See docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: groundshift
resources:
  - api.yaml
  - workers.yaml
  - scaling.yaml
images:
  # Add `newName` for the registry that you pushed it to.
  - name: groundshift
    newTag: 1.1.0
patches:
  - path: pod.patch.yaml
    target: { kind: Deployment }
  - target: { kind: ScaledObject }
    patch: |-
      - op: add
        path: /spec/triggers/0/metadata/serverAddress
        value: http://prometheus-server.monitoring.svc
