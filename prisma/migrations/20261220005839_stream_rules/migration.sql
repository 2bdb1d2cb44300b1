-- Networks that exist get the rules on streams that new ones start with.
INSERT INTO "alarm_rules" ("id", "network_id", "rule")
SELECT gen_random_uuid(), "id", "rule"::jsonb || '{"enabled": true, "warning": 5, "critical": 30, "station": null}'
FROM "networks", (VALUES
  ('{"kind": "silent-stream", "name": "Silent stream"}'),
  ('{"kind": "lost-fix", "name": "Lost fix", "needs": "position"}')) AS "added" ("rule");
