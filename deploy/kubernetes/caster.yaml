# The address that receivers push to. Any ingest worker takes any receiver, so no affinity is needed.
# To open it, add this file to `resources` in kustomization.yaml, and to the Secret
# GROUNDSHIFT_CASTER_PORT=2101 and the balancer's public name as GROUNDSHIFT_CASTER_ADDRESS.
apiVersion: v1
kind: Service
metadata:
  name: caster
spec:
  type: LoadBalancer
  # Keeps the receivers' own addresses, by which wrong passwords and floods are limited.
  externalTrafficPolicy: Local
  selector: { app.kubernetes.io/name: ingest }
  ports:
    - { name: ntrip, port: 2101, targetPort: 2101 }
