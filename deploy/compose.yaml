# A cluster on one host. Set POSTGRES_PASSWORD (letters and digits: it goes into a URL),
# GROUNDSHIFT_ADMIN_KEY and GROUNDSHIFT_SECRET_KEY, then: docker compose -f deploy/compose.yaml up --build --detach
name: groundshift

x-environment: &environment
  DATABASE_URL: postgresql://groundshift:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres:5432/groundshift
  REDIS_URL: redis://redis:6379
  # Passed on if it is set. Without it, passwords and webhook secrets are stored in the clear.
  GROUNDSHIFT_SECRET_KEY:
  GROUNDSHIFT_HEARTBEAT_URL: ${GROUNDSHIFT_HEARTBEAT_URL:-}
  GROUNDSHIFT_SMTP_URL: ${GROUNDSHIFT_SMTP_URL:-}
  GROUNDSHIFT_MAIL_FROM: ${GROUNDSHIFT_MAIL_FROM:-}
  GROUNDSHIFT_ALLOWED_ADDRESSES: ${GROUNDSHIFT_ALLOWED_ADDRESSES:-}
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}

x-groundshift: &groundshift
  image: groundshift:1.1.0
  pull_policy: never
  environment: *environment
  init: true
  read_only: true
  tmpfs: [/tmp]
  restart: unless-stopped
  # Groundshift gives up draining after 50 s.
  stop_grace_period: 60s
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - --eval
      - "fetch('http://127.0.0.1:8080/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"
    interval: 15s
    start_period: 30s

services:
  api:
    <<: *groundshift
    build: { context: .., dockerfile: deploy/Dockerfile }
    command: [api, --port, '8080']
    environment:
      <<: *environment
      GROUNDSHIFT_ADMIN_KEY: ${GROUNDSHIFT_ADMIN_KEY:?set GROUNDSHIFT_ADMIN_KEY}
    # Keys travel in clear, so other hosts should come through a proxy with TLS.
    ports: ['127.0.0.1:8080:8080']

  ingest:
    <<: *groundshift
    command: [worker, ingest, --port, '8080']

  reference-residual:
    <<: *groundshift
    command: [worker, reference-residual, --port, '8080']

  rover-correction:
    <<: *groundshift
    command: [worker, rover-correction, --port, '8080']

  statistics:
    <<: *groundshift
    command: [worker, statistics, --port, '8080']

  postgres:
    image: postgres:18
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: groundshift
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    shm_size: 256mb
    volumes: [postgres:/var/lib/postgresql]
    restart: unless-stopped
    healthcheck:
      # Over TCP, because the server that the image runs while it initialises has a socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, groundshift]
      interval: 5s

  # It needs no volume: what the queues lose is rebuilt from PostgreSQL.
  redis:
    image: redis:7
    command: [redis-server, --maxmemory-policy, noeviction, --save, '']
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  postgres:
