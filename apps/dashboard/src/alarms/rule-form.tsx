import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { RULE_KINDS, RULE_UNITS, type Rule, type RuleKind } from '@groundshift/alarms';
import { moment } from '@groundshift/presentation';
import { Checkbox, Field, NumberField, optionsOf, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { StationSelect } from '../stations/station-select';
import { RULE_KIND_DESCRIPTIONS, type RuleOption } from './rule-kinds';

const KINDS = RULE_KINDS.map((kind) => [kind, RULE_KIND_DESCRIPTIONS[kind].label] as const);
const DIRECTIONS = optionsOf<string>({ horizontal: 'Horizontal', vertical: 'Vertical' });
const NEEDS = optionsOf<string>({ position: 'Any position', fixed: 'A fixed position' });

/** The server fills in those that are left blank. */
const NUMBER_LABELS: Partial<Record<RuleOption, string>> = {
  sigmas: 'Sigmas above the noise',
  confirmations: 'Solutions in a row',
  window_days: 'Days to fit',
  hold_days: 'Days to stay active',
  sessions: 'Sessions to count',
};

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
      return <StationSelect label="Other station" {...{ name, initial }} />;
    case 'direction':
      return (
        <Select
          label="Direction"
          options={kind === 'sudden-movement' ? [['any', 'Any'], ...DIRECTIONS] : DIRECTIONS}
          {...{ name, initial }}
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
          placeholder="Default"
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
      <div class="row">
        {options.map((name) => (
          <OptionField key={name} {...{ name, kind, rule }} />
        ))}
      </div>
      <Checkbox label="Enabled" name="enabled" initial={rule?.enabled ?? true} />
    </>
  );
}

export function ruleOf(values: FormValues): object {
  const kind = values.text('kind') as RuleKind;
  const options = RULE_KIND_DESCRIPTIONS[kind].options
    .filter((name) => values.text(name) !== '')
    .map(
      (name) => [name, name in NUMBER_LABELS ? values.number(name) : values.text(name)] as const,
    );
  return {
    kind,
    name: values.text('name'),
    enabled: values.has('enabled'),
    warning: values.number('warning'),
    critical: values.number('critical'),
    ...Object.fromEntries(options),
  };
}
