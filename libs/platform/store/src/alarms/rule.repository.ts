import { randomUUID } from 'node:crypto';
import { DEFAULT_RULES, type Rule } from '@groundshift/alarms';
import { type Sql, toJson } from '../sql';

export interface StoredRule {
  id: string;
  rule: Rule;
  createdAt: Date;
}

const RULE = 'id::text, rule, created_at AS "createdAt"';

export class RuleRepository {
  constructor(private readonly sql: Sql) {}

  ofNetwork(networkId: string): Promise<StoredRule[]> {
    return this.sql.rows(
      `SELECT ${RULE} FROM alarm_rules WHERE network_id = $1::uuid ORDER BY created_at, rule->>'name', id`,
      [networkId],
    );
  }

  add(networkId: string, rules: readonly Rule[]): Promise<StoredRule[]> {
    return this.sql.rows(
      `INSERT INTO alarm_rules (id, network_id, rule)
       SELECT id, $1::uuid, rule FROM jsonb_to_recordset($2::jsonb) AS r(id uuid, rule jsonb)
       RETURNING ${RULE}`,
      [networkId, toJson(rules.map((rule) => ({ id: randomUUID(), rule })))],
    );
  }

  async addDefaults(networkId: string): Promise<void> {
    await this.add(networkId, DEFAULT_RULES);
  }

  async replace(id: string, rule: Rule): Promise<void> {
    await this.sql.run('UPDATE alarm_rules SET rule = $2::jsonb WHERE id = $1::uuid', [
      id,
      toJson(rule),
    ]);
  }

  async remove(id: string): Promise<void> {
    await this.sql.run('DELETE FROM alarm_rules WHERE id = $1::uuid', [id]);
  }
}
