UPDATE "sources" SET "settings" = '{"login_hosts": [], "send_position": "auto", "position": null}' || "settings" WHERE "settings"->>'kind' = 'ntrip';

UPDATE "sources" SET "settings" = '{"login_hosts": [], "preset": null}' || "settings" WHERE "settings"->>'kind' = 'orbits';
