-- Solutions are written a session at a time, so each row of a series lies on another page. An index
-- that carries a packed copy of the current rows lets a series be read from a few adjacent pages.
-- libs/store/src/packed-solutions.ts decodes it.

ALTER TABLE "solutions" ADD COLUMN "packed" BYTEA;
COMMENT ON COLUMN "solutions"."packed" IS 'derived';

CREATE FUNCTION pack_solution(s solutions) RETURNS bytea LANGUAGE sql STABLE AS $$
  SELECT convert_to(left(s.mode::text, 2) || left(s.status::text, 2), 'UTF8') || int4send(s.revision)
    || float8send(s.start_time) || float8send(s.end_time) || float8send(s.fixed_share)
    || float8send(COALESCE(s.x_m, 'NaN')) || float8send(COALESCE(s.y_m, 'NaN'))
    || float8send(COALESCE(s.z_m, 'NaN')) || float8send(COALESCE(s.sigma_east_m, 0))
    || float8send(COALESCE(s.sigma_north_m, 0)) || float8send(COALESCE(s.sigma_up_m, 0))
    || float8send(COALESCE(s.correlation_east_north, 0)) || float8send(COALESCE(s.correlation_east_up, 0))
    || float8send(COALESCE(s.correlation_north_up, 0))
    || convert_to(json_build_array(s.reference_names, s.note)::text, 'UTF8') || '\x00'::bytea
$$;

-- An index entry cannot exceed 2,704 bytes. A row with a longer note is packed when it is read.
CREATE FUNCTION keep_solution_packed() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
  NEW.packed := CASE WHEN NEW.current THEN pack_solution(NEW) END;
  IF length(NEW.packed) > 1000 THEN NEW.packed := NULL; END IF;
  RETURN NEW;
END
$$;

CREATE TRIGGER keep_packed BEFORE INSERT OR UPDATE ON "solutions"
  FOR EACH ROW EXECUTE FUNCTION keep_solution_packed();
ALTER TABLE "solutions" ENABLE ALWAYS TRIGGER keep_packed;
UPDATE "solutions" SET "current" = true WHERE "current";

CREATE INDEX "solutions_packed_idx" ON "solutions" ("series_id", "mode", "start_time")
  INCLUDE ("packed") WHERE "current";

-- The index alone answers only for pages that a vacuum has seen. By default that would leave out the
-- newest fifth of the table, which is the part that is read most.
ALTER TABLE "solutions" SET (autovacuum_vacuum_insert_scale_factor = 0.002, autovacuum_vacuum_scale_factor = 0.02);
