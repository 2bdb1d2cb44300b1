import { sort } from 'd3-array';
import { DEFAULT_RULES, type Rule, ruleSchema } from '@groundshift/alarms';
import { Repository } from '../connection/repository';
import { jsonField } from '../connection/values';
import type { AlarmRule } from '../generated/client';

export interface StoredRule {
  id: string;
  rule: Rule;
  createdAt: Date;
}

/** Parsing gives a rule of an earlier release the defaults of the fields that it lacks. */
function storedRule({ id, rule, createdAt }: AlarmRule): StoredRule {
  return { id, rule: ruleSchema.parse(rule), createdAt };
}

export class RuleRepository extends Repository {
  /** Oldest first, and by name among those of one moment. */
  async ofNetwork(networkId: string): Promise<StoredRule[]> {
    const rows = await this.prisma.alarmRule.findMany({
      where: { networkId },
      orderBy: { id: 'asc' },
    });
    return sort(
      rows.map(storedRule),
      ({ createdAt }) => createdAt,
      ({ rule }) => rule.name,
    );
  }

  async add(networkId: string, rules: readonly Rule[]): Promise<StoredRule[]> {
    const createdAt = new Date();
    const data = rules.map((rule) => ({ networkId, rule: jsonField(rule), createdAt }));
    return (await this.prisma.alarmRule.createManyAndReturn({ data })).map(storedRule);
  }

  async addDefaults(networkId: string): Promise<void> {
    await this.add(networkId, DEFAULT_RULES);
  }

  async replace(id: string, rule: Rule): Promise<void> {
    await this.prisma.alarmRule.updateMany({ where: { id }, data: { rule: jsonField(rule) } });
  }

  async remove(id: string): Promise<void> {
    await this.prisma.alarmRule.deleteMany({ where: { id } });
  }
}
