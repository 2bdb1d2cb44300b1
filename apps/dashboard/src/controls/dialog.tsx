import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ForWriters } from '../shell/identity';
import { Form, type FormProps } from './form';

interface DialogProps {
  title: string;
  close: () => void;
  wide?: boolean;
  children: ComponentChildren;
}

/** Open for as long as it is rendered. The browser traps the focus and gives it back. */
export function Dialog({ title, close, wide, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      class={wide ? 'wide' : undefined}
      aria-labelledby={titleId}
      onClose={close}
    >
      <h2 id={titleId}>{title}</h2>
      {children}
      <button class="close" aria-label="Close" onClick={close}>
        ×
      </button>
    </dialog>
  );
}

interface DialogButtonProps {
  label: string;
  /** Default: the label. */
  title?: string;
  look?: 'primary' | 'link';
  wide?: boolean;
  children: (close: () => void) => ComponentChildren;
}

export function DialogButton({
  label,
  title = label,
  look,
  wide,
  children,
}: DialogButtonProps): VNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <button class={look} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </button>
      {isOpen && <Dialog {...{ title, close, wide }}>{children(close)}</Dialog>}
    </>
  );
}

type FormButtonProps = Omit<DialogButtonProps, 'children'> & Omit<FormProps, 'cancel' | 'success'>;

/** Opens a form that changes something, and closes it when that has succeeded. */
export function FormButton({ label, title, look, wide, action, ...form }: FormButtonProps): VNode {
  return (
    <ForWriters>
      <DialogButton {...{ label, title, look, wide }}>
        {(close) => (
          <Form {...form} action={(values) => action(values).then(close)} cancel={close} />
        )}
      </DialogButton>
    </ForWriters>
  );
}
