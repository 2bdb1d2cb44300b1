import type { ComponentChildren, ComponentProps, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';

interface Described {
  label: string;
  hint?: ComponentChildren;
}

interface LabelledProps extends Described {
  children: (attributes: { id: string; 'aria-describedby'?: string }) => VNode;
}

export function Labelled({ label, hint, children }: LabelledProps): VNode {
  const id = useId();
  const hintId = hint ? `${id}-hint` : undefined;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': hintId })}
      {hint && <small id={hintId}>{hint}</small>}
    </div>
  );
}

type FieldProps = Described & ComponentProps<'input'> & { initial?: string | number | null };

export function Field({ label, hint, initial, ...input }: FieldProps): VNode {
  return (
    <Labelled label={label} hint={hint}>
      {(attributes) => <input {...attributes} defaultValue={initial?.toString()} {...input} />}
    </Labelled>
  );
}

export function NumberField(props: FieldProps): VNode {
  return <Field {...({ type: 'number', step: 'any', ...props } as FieldProps)} />;
}

export type Options<Value extends string> = readonly (readonly [value: Value, label: string])[];

export const optionsOf = <Value extends string>(labels: Record<Value, string>): Options<Value> =>
  Object.entries(labels) as [Value, string][];

interface SelectProps<Value extends string> extends Described {
  name?: string;
  options: Options<Value>;
  /** Default: the first option. */
  initial?: Value | null;
  /** For a choice that its owner keeps. */
  value?: Value;
  onChange?: (value: Value) => void;
}

export function Select<Value extends string>(props: SelectProps<Value>): VNode {
  const { label, hint, name, options, initial, value, onChange } = props;
  const [chosen, setChosen] = useState(initial);
  return (
    <Labelled label={label} hint={hint}>
      {(attributes) => (
        <select
          {...attributes}
          name={name}
          value={value ?? chosen ?? options.at(0)?.[0]}
          onChange={({ currentTarget }) => {
            setChosen(currentTarget.value as Value);
            onChange?.(currentTarget.value as Value);
          }}
        >
          {options.map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

export function Checkbox(props: {
  label: string;
  name: string;
  value?: string;
  initial?: boolean;
}): VNode {
  const { label, initial, ...input } = props;
  return (
    <label class="check">
      <input type="checkbox" defaultChecked={initial} {...input} /> {label}
    </label>
  );
}

interface SegmentsProps<Value extends string> {
  label: string;
  options: Options<Value>;
  value: Value | undefined;
  onChange: (value: Value) => void;
}

/** A few choices that are all in sight, and take effect at once. */
export function Segments<Value extends string>(props: SegmentsProps<Value>): VNode {
  return (
    <div class="segments" role="group" aria-label={props.label}>
      {props.options.map(([option, text]) => (
        <button
          type="button"
          aria-pressed={option === props.value}
          onClick={() => props.onChange(option)}
        >
          {text}
        </button>
      ))}
    </div>
  );
}
