-- AlterTable
ALTER TABLE "alarms" ADD COLUMN     "detected_time" DOUBLE PRECISION;

-- AlterTable
ALTER TABLE "series_analyses" ADD COLUMN     "summary" JSONB;

-- Few solutions hold a movement, and lists of movements read only those.
CREATE INDEX "solutions_moved" ON "solutions" ("series_id", "start_time")
  WHERE "current" AND "details" ? 'movements';

-- Networks that exist get the rule that new ones start with.
INSERT INTO "alarm_rules" ("id", "network_id", "rule")
SELECT gen_random_uuid(), "id", '{"kind": "sudden-movement", "name": "Sudden movement", "enabled": true,
  "warning": 20, "critical": 50, "station": null, "direction": "any", "hold_days": 30}'
FROM "networks";
