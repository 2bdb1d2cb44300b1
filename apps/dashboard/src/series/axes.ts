import type { RuleView, StationView } from '@groundshift/contracts';
import { AXES } from '@groundshift/presentation';
import {
  type Axis,
  byComponent,
  type ByComponent,
  type Estimate,
  onAxis,
} from '@groundshift/time-series';

/** One chart's part of a displacement. */
export interface Part {
  key: 'east' | 'north' | 'up' | 'along' | 'across';
  label: string;
  of: (estimate: Estimate) => { value: number; sigma: number };
}

const NOTHING = byComponent(() => 0);

/** East, north and up, or with an axis along, across and up. Each counts from `zeroMm`. */
export function partsOf(axis?: Axis | null, zeroMm: ByComponent | null = NOTHING): Part[] {
  const fromZero = ({ value, sigma }: Estimate): Estimate => ({
    value: byComponent((c) => value[c] - (zeroMm ?? NOTHING)[c]),
    sigma,
  });
  const plain = AXES.map(({ component: key, label }): Part => ({
    key,
    label,
    of: (estimate) => ({ value: fromZero(estimate).value[key], sigma: estimate.sigma[key] }),
  }));
  if (!axis) return plain;
  const labels = { along: `Along (+ ${axis.name})`, across: 'Across (+ to its right)' };
  const turned = (['along', 'across'] as const).map((key): Part => ({
    key,
    label: labels[key],
    of(estimate) {
      const { value, sigma } = onAxis(axis, fromZero(estimate));
      return { value: value[key], sigma: sigma[key] };
    },
  }));
  return [...turned, plain[2]];
}

export const valueIn = (part: Part, value: ByComponent): number =>
  part.of({ value, sigma: NOTHING }).value;

export interface Threshold {
  valueMm: number;
  level: 'warning' | 'critical';
}

type DisplacementRule = Extract<RuleView, { kind: 'displacement' }>;

/** The rules on displacement that watch a station, and count from the chart's zero date. */
export function rulesAt(
  rules: RuleView[],
  { id, role, group, axis }: StationView,
  zero: string | null,
): DisplacementRule[] {
  return rules.filter((rule): rule is DisplacementRule => {
    if (rule.kind !== 'displacement' || !rule.enabled) return false;
    if ((rule.datum?.slice(0, 10) ?? null) !== zero) return false;
    if (!axis && ['along', 'across'].includes(rule.direction)) return false;
    if (rule.station !== null) return rule.station.toUpperCase() === id.toUpperCase();
    return rule.group === null ? role === 'monitor' : rule.group === group;
  });
}

/** A horizontal threshold is a circle, which a station has left once either of its parts is beyond it. */
export function thresholdsOf(
  rules: DisplacementRule[],
  key: Part['key'] | 'horizontal',
): Threshold[] {
  const directions = key === 'up' ? ['vertical'] : ['horizontal', key];
  return rules
    .filter(({ direction }) => directions.includes(direction))
    .flatMap((rule) =>
      (['warning', 'critical'] as const).flatMap((level) => {
        const signs = { both: [1, -1], positive: [1], negative: [-1] }[rule.sign];
        const limit = rule[level];
        return limit === null ? [] : signs.map((sign) => ({ level, valueMm: sign * limit }));
      }),
    );
}
