# Opens the port that receivers push to. Set GROUNDSHIFT_CASTER_ADDRESS to this host's public name, then:
# docker compose -f deploy/compose.yaml -f deploy/compose.caster.yaml up --build --detach
services:
  ingest:
    environment:
      GROUNDSHIFT_CASTER_PORT: '2101'
      GROUNDSHIFT_CASTER_ADDRESS: ${GROUNDSHIFT_CASTER_ADDRESS:?set GROUNDSHIFT_CASTER_ADDRESS}
    ports: ['2101:2101']
