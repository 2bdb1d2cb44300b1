import type { ComponentChildren, VNode } from 'preact';
import { Dialog } from './dialog';
import { Field } from './fields';

interface SecretDialogProps {
  title: string;
  secret: string;
  close: () => void;
  /** What the secret is for. */
  children: ComponentChildren;
}

export function SecretDialog({ title, secret, close, children }: SecretDialogProps): VNode {
  return (
    <Dialog title={title} close={close}>
      <p>{children}</p>
      <Field
        label="Copy it now: it is not shown again"
        value={secret}
        readOnly
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <button class="primary" onClick={close}>
        Done
      </button>
    </Dialog>
  );
}
