-- A task's subject becomes the typed payload of its kind.
ALTER TABLE "tasks" ADD COLUMN "payload" JSONB;
UPDATE "tasks" SET "payload" = CASE "kind"
  WHEN 'file' THEN jsonb_build_object('fileId', "subject")
  WHEN 'quality' THEN jsonb_build_object('stationId', "subject"::int)
  WHEN 'solution' THEN jsonb_build_object('seriesId', "subject"::int)
  WHEN 'series' THEN jsonb_build_object('seriesId', "subject"::int)
  WHEN 'deliver' THEN jsonb_build_object('channelId', "subject")
  WHEN 'settlement' THEN jsonb_build_object('ruleId', "subject")
  ELSE '{}' END;
ALTER TABLE "tasks" ALTER COLUMN "payload" SET NOT NULL, DROP COLUMN "subject";
CREATE UNIQUE INDEX "tasks_network_id_kind_start_time_payload_key" ON "tasks"("network_id", "kind", "start_time", "payload");

-- Each session gets an outcome. That of a stored session is taken from its warnings.
CREATE TYPE "orbit_cover" AS ENUM ('all', 'some', 'none');

CREATE TABLE "session_outcomes" (
    "network_id" UUID NOT NULL,
    "start_time" DOUBLE PRECISION NOT NULL,
    "orbits" "orbit_cover" NOT NULL,
    "moved_station_ids" INTEGER[],
    "solved_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "session_outcomes_pkey" PRIMARY KEY ("network_id","start_time")
);
CREATE INDEX "session_outcomes_network_id_orbits_idx" ON "session_outcomes"("network_id", "orbits");
ALTER TABLE "session_outcomes" ADD CONSTRAINT "session_outcomes_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

INSERT INTO "session_outcomes"
SELECT p.network_id, p.start_time,
  CASE WHEN bool_or(w.code = 'no-orbits') THEN 'none'
    WHEN bool_or(w.code = 'satellites-without-orbits') THEN 'some' ELSE 'all' END::orbit_cover,
  COALESCE(array_agg(DISTINCT s.id) FILTER (WHERE s.id IS NOT NULL), '{}'),
  COALESCE(min(w.created_at), min(p.created_at))
FROM residual_products p
LEFT JOIN warnings w ON w.network_id = p.network_id AND w.start_time = p.start_time
LEFT JOIN stations s ON w.code = 'reference-moved' AND s.network_id = p.network_id AND s.name = w.station
WHERE p.current GROUP BY p.network_id, p.start_time;

-- The fields of a solution that have no column travel as JSON, so a new one needs no migration.
ALTER TABLE "solutions" ADD COLUMN "details" JSONB;

CREATE OR REPLACE FUNCTION pack_solution(s solutions) RETURNS bytea LANGUAGE sql STABLE AS $$
  SELECT convert_to(left(s.mode::text, 2) || left(s.status::text, 2), 'UTF8') || int4send(s.revision)
    || float8send(s.start_time) || float8send(s.end_time) || float8send(s.fixed_share)
    || float8send(COALESCE(s.x_m, 'NaN')) || float8send(COALESCE(s.y_m, 'NaN'))
    || float8send(COALESCE(s.z_m, 'NaN')) || float8send(COALESCE(s.sigma_east_m, 0))
    || float8send(COALESCE(s.sigma_north_m, 0)) || float8send(COALESCE(s.sigma_up_m, 0))
    || float8send(COALESCE(s.correlation_east_north, 0)) || float8send(COALESCE(s.correlation_east_up, 0))
    || float8send(COALESCE(s.correlation_north_up, 0))
    || convert_to(CASE WHEN s.details IS NULL THEN json_build_array(s.reference_names, s.note)
         ELSE json_build_array(s.reference_names, s.note, s.details) END::text, 'UTF8')
    || '\x00'::bytea
$$;
