import type { VNode } from 'preact';
import type { RuleView } from '@groundshift/contracts';
import { ABSENT, Badge, moment } from '@groundshift/presentation';
import { DeleteButton, EditButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { FormButton } from '../controls/dialog';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { useList } from '../server/queries';
import { send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { RuleFields, ruleOf } from './rule-form';
import { RULE_KIND_DESCRIPTIONS } from './rule-kinds';

function scopeOf(rule: RuleView): string {
  if (!('station' in rule)) return 'The network';
  if ('other_station' in rule) return `${rule.station} and ${rule.other_station}`;
  if ('group' in rule && rule.group !== null) return `Group ${rule.group}`;
  return rule.station ?? (rule.kind === 'reference-moved' ? 'Every reference' : 'Every station');
}

function termsOf(rule: RuleView): string {
  const { label, measures } = RULE_KIND_DESCRIPTIONS[rule.kind];
  const terms = [
    'direction' in rule && rule.direction !== 'any' && rule.direction,
    'sign' in rule && rule.sign !== 'both' && `${rule.sign} only`,
    'window_hours' in rule && `over ${rule.window_hours} h`,
    'datum' in rule && rule.datum && `since ${moment(rule.datum)}`,
    'window_days' in rule && `over ${rule.window_days} days`,
    'hold_days' in rule && `active for ${rule.hold_days} days`,
    'sessions' in rule && `of the latest ${rule.sessions}`,
    'sigmas' in rule && `beyond ${rule.sigmas} σ`,
    'confirmations' in rule &&
      rule.confirmations > 1 &&
      `in ${rule.confirmations} solutions running`,
  ].filter(Boolean);
  return terms.length > 0 ? [label, ...terms].join(', ') : measures;
}

function Buttons({ rule }: { rule: RuleView }): VNode {
  const path = useNetwork().path('rules', rule.id);
  return (
    <>
      <EditButton name={rule.name} path={path} bodyOf={ruleOf}>
        <RuleFields rule={rule} />
      </EditButton>
      <DeleteButton what={`the rule ${rule.name}`} path={path}>
        Its alarms stay in the history.
      </DeleteButton>
    </>
  );
}

const threshold = (value: number | null, unit: string): string =>
  value === null ? ABSENT : `${value} ${unit}`;

const COLUMNS: Column<RuleView>[] = [
  {
    heading: 'Rule',
    kind: 'prose',
    cell: (rule) => (
      <>
        {rule.name} {!rule.enabled && <Badge tone="neutral">off</Badge>}{' '}
        <small>{termsOf(rule)}</small> {rule.action && <small>Action: {rule.action}</small>}
      </>
    ),
    sortBy: ({ name }) => name,
  },
  { heading: 'Applies to', cell: scopeOf, sortBy: scopeOf },
  { heading: 'Warning', kind: 'number', cell: ({ warning, unit }) => threshold(warning, unit) },
  { heading: 'Critical', kind: 'number', cell: ({ critical, unit }) => threshold(critical, unit) },
  { heading: 'Actions', kind: 'buttons', cell: (rule) => <Buttons rule={rule} /> },
];

export function RulesCard(): VNode {
  const path = useNetwork().path('rules');
  const add = (
    <FormButton
      label="Add a rule"
      look="primary"
      submit="Add"
      action={(values) => send('POST', path, ruleOf(values))}
      wide
    >
      <RuleFields />
    </FormButton>
  );
  return (
    <Card title="Rules" about="Set the thresholds to what the structure can bear" actions={add}>
      <Loaded
        query={useList<RuleView>(path)}
        empty={<Empty title="No rules">Nothing can raise an alarm.</Empty>}
      >
        {(rules) => (
          <DataTable
            label="Rules"
            rows={rules}
            columns={COLUMNS}
            keyOf={({ id }) => id}
            textOf={(rule) => `${rule.name} ${scopeOf(rule)}`}
          />
        )}
      </Loaded>
    </Card>
  );
}
