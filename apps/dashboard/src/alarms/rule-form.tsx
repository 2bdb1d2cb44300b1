import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { RULE_KINDS, RULE_UNITS, type Rule, type RuleKind, ruleSchema } from '@groundshift/alarms';
import { moment } from '@groundshift/presentation';
import { Checkbox, Field, NumberField, type Options, optionsOf, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import type { GroupView } from '@groundshift/contracts';
import { useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { StationSelect } from '../stations/station-select';
import { RULE_KIND_DESCRIPTIONS, type RuleOption } from './rule-kinds';

const KINDS = RULE_KINDS.map((kind) => [kind, RULE_KIND_DESCRIPTIONS[kind].label] as const);
const DIRECTION_LABELS: Record<string, string> = {
  any: 'Any',
  horizontal: 'Horizontal',
  vertical: 'Vertical',
  along: 'Along the axis',
  across: 'Across the axis',
};
const SIGNS = optionsOf<string>({
  both: 'Either way',
  positive: 'Only up, along or to the right',
  negative: 'Only down, back or to the left',
});
const NEEDS = optionsOf<string>({ position: 'Any position', fixed: 'A fixed position' });

/** The server fills in those that are left blank. */
const NUMBER_LABELS: Partial<Record<RuleOption, string>> = {
  sigmas: 'Least sigmas',
  confirmations: 'Solutions in a row',
  window_days: 'Latest days',
  window_hours: 'Latest hours',
  hold_days: 'Days to stay active',
  sessions: 'Sessions to count',
};

/** A rule of the kind with nothing but what it must have, as the server would complete it. */
function ruleWith(
  kind: RuleKind,
  direction?: string,
): Partial<Record<RuleOption, unknown>> | undefined {
  const { options } = RULE_KIND_DESCRIPTIONS[kind];
  const pair = options.includes('other_station') && { station: 'A', other_station: 'B' };
  const aim = options.includes('direction') && { direction };
  return ruleSchema.safeParse({ kind, name: kind, warning: 1, ...pair, ...aim }).data as
    object | undefined;
}

const defaultsOf = (kind: RuleKind): Partial<Record<RuleOption, number>> =>
  (ruleWith(kind, 'vertical') ?? {}) as object;

const directionsOf = (kind: RuleKind): Options<string> =>
  optionsOf(DIRECTION_LABELS).filter(([direction]) => ruleWith(kind, direction));

function GroupSelect({ initial }: { initial?: string }): VNode {
  const names =
    useList<GroupView>(useNetwork().path('groups')).data?.map(({ name }) => name) ??
    (initial ? [initial] : []);
  if (names.length === 0) return <></>;
  return (
    <Select
      label="Or a group"
      name="group"
      initial={initial}
      options={[['', 'None'], ...names.map((name) => [name, name] as const)]}
    />
  );
}

function OptionField({
  name,
  kind,
  rule,
}: {
  name: RuleOption;
  kind: RuleKind;
  rule?: Rule;
}): VNode {
  const initial = (rule as Partial<Record<RuleOption, string | number | null>> | undefined)?.[
    name
  ]?.toString();
  switch (name) {
    case 'station':
      return (
        <StationSelect
          label="Station"
          {...{ name, initial }}
          any={kind === 'differential-settlement' ? undefined : 'Every station'}
        />
      );
    case 'other_station':
      return <StationSelect label="Other station" rank={1} {...{ name, initial }} />;
    case 'direction':
      return <Select label="Direction" options={directionsOf(kind)} {...{ name, initial }} />;
    case 'sign':
      return <Select label="Sense" options={SIGNS} {...{ name, initial }} />;
    case 'group':
      return <GroupSelect initial={initial} />;
    case 'loads':
      return (
        <Field
          label="Loads"
          {...{ name, initial }}
          placeholder="All"
          hint="Their names, with commas"
        />
      );
    case 'fit_until':
      return (
        <Field
          label="Fit until"
          name={name}
          initial={initial && moment(initial)}
          placeholder="YYYY-MM-DD"
          hint="Blank: 180 days ago"
        />
      );
    case 'needs':
      return <Select label="It needs" options={NEEDS} {...{ name, initial }} />;
    case 'datum':
      return (
        <Field
          label="Datum date"
          name={name}
          initial={initial && moment(initial)}
          placeholder="YYYY-MM-DD"
          hint="Blank: the series’ start"
        />
      );
    default:
      return (
        <NumberField
          label={NUMBER_LABELS[name] ?? name}
          {...{ name, initial }}
          placeholder={defaultsOf(kind)[name]?.toString()}
        />
      );
  }
}

export function RuleFields({ rule }: { rule?: Rule }): VNode {
  const [kind, setKind] = useState(rule?.kind ?? 'displacement');
  const { measures, options } = RULE_KIND_DESCRIPTIONS[kind];
  return (
    <>
      <Field label="Name" name="name" initial={rule?.name} required maxLength={200} />
      <Select
        label="Kind"
        name="kind"
        options={KINDS}
        value={kind}
        onChange={setKind}
        hint={measures}
      />
      <div class="row">
        <NumberField
          label={`Warning at, ${RULE_UNITS[kind]}`}
          name="warning"
          initial={rule?.warning}
          min={0}
        />
        <NumberField
          label={`Critical at, ${RULE_UNITS[kind]}`}
          name="critical"
          initial={rule?.critical}
          min={0}
        />
      </div>
      <div class="row thirds">
        {options.map((name) => (
          <OptionField key={kind + name} {...{ name, kind, rule }} />
        ))}
      </div>
      <Field
        label="Action to take"
        name="action"
        initial={rule?.action}
        maxLength={1000}
        hint="Shown with its alarms, and sent in their notices"
      />
      <Checkbox label="Enabled" name="enabled" initial={rule?.enabled ?? true} />
    </>
  );
}

export function ruleOf(values: FormValues): object {
  const kind = values.text('kind') as RuleKind;
  const options = RULE_KIND_DESCRIPTIONS[kind].options
    .filter((name) => values.text(name) !== '')
    .map(
      (name) =>
        [
          name,
          name in NUMBER_LABELS
            ? values.number(name)
            : name === 'loads'
              ? values.list(name)
              : values.text(name),
        ] as const,
    );
  return {
    kind,
    name: values.text('name'),
    enabled: values.has('enabled'),
    warning: values.number('warning'),
    critical: values.number('critical'),
    action: values.text('action') || null,
    ...Object.fromEntries(options),
  };
}
