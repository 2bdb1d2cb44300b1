import type { VNode } from 'preact';
import type { Axis } from '@groundshift/time-series';
import { Field, NumberField } from '../controls/fields';
import type { FormValues } from '../controls/form';

export function AxisFields({ axis, hint }: { axis?: Axis | null; hint: string }): VNode {
  return (
    <div class="row">
      <Field
        label="Axis"
        name="axis_name"
        initial={axis?.name}
        maxLength={40}
        placeholder="downstream"
        hint={hint}
      />
      <NumberField
        label="Its azimuth, °"
        name="azimuth"
        initial={axis?.azimuth_deg}
        min={0}
        max={360}
        hint="Clockwise from north"
      />
    </div>
  );
}

export function axisOf(values: FormValues): Axis | null {
  const [name, azimuth] = [values.text('axis_name'), values.number('azimuth')];
  if (name === '' && azimuth === null) return null;
  if (name === '' || azimuth === null) throw new Error('An axis needs both a name and an azimuth.');
  return { name, azimuth_deg: azimuth };
}

export const describeAxis = (axis: Axis | null): string =>
  axis ? `${axis.name}, ${axis.azimuth_deg}°` : '';
