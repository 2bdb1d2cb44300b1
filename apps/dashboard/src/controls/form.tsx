import type { ComponentChildren, VNode } from 'preact';
import { useChange } from '../server/queries';
import { Failure } from './loaded';

/** What was entered, by the fields' names. */
export class FormValues {
  constructor(private readonly data: FormData) {}

  has(name: string): boolean {
    return this.data.has(name);
  }

  /** As typed, for passwords and tables, in which spaces matter. */
  verbatim(name: string): string {
    const value = this.data.get(name);
    return typeof value === 'string' ? value : '';
  }

  text(name: string): string {
    return this.verbatim(name).trim();
  }

  all(name: string): string[] {
    return this.data.getAll(name).map((value) => (typeof value === 'string' ? value.trim() : ''));
  }

  file(name: string): File {
    const value = this.data.get(name);
    if (value instanceof File && value.name !== '') return value;
    throw new Error('Choose a file.');
  }

  /** Null when blank. */
  number(name: string): number | null {
    return this.text(name) === '' ? null : Number(this.text(name));
  }

  /** The entries of one field, separated by commas, semicolons or line breaks. */
  list(name: string): string[] {
    return this.text(name)
      .split(/\s*[,;\n]\s*/)
      .filter(Boolean);
  }
}

export interface FormProps {
  /** The words on the button. */
  submit: string;
  action: (values: FormValues) => Promise<unknown>;
  /** Said once the action has succeeded. */
  success?: string;
  /** Whether the action destroys something. */
  danger?: boolean;
  cancel?: () => void;
  children?: ComponentChildren;
}

export function Form({ submit, action, success, danger, cancel, children }: FormProps): VNode {
  const change = useChange(action);
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        change.mutate(new FormValues(new FormData(event.currentTarget)));
      }}
      onInput={() => change.isSuccess && change.reset()}
    >
      {children}
      {change.error && <Failure error={change.error} />}
      <div class="actions">
        <button class={danger ? 'danger' : 'primary'} disabled={change.isPending}>
          {submit}
        </button>
        {cancel && (
          <button type="button" onClick={cancel}>
            Cancel
          </button>
        )}
        <span role="status" class="muted">
          {change.isSuccess && success}
        </span>
      </div>
    </form>
  );
}
