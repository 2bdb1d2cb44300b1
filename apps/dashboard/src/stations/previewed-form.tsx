import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TableChange } from '@groundshift/contracts';
import { TablePreview } from '../controls/change-list';
import { Form, type FormValues } from '../controls/form';

interface PreviewedFormProps {
  submit: string;
  change: (values: FormValues, dryRun: boolean) => Promise<TableChange>;
  /** Whether a dry run shows something that the user must see first. */
  needsConsent: (preview: TableChange) => boolean;
  close: () => void;
  children: ComponentChildren;
}

/** A form that changes the station table. It tries the change first, and asks again if there is reason to. */
export function PreviewedForm({
  submit,
  change,
  needsConsent,
  close,
  children,
}: PreviewedFormProps): VNode {
  const [preview, setPreview] = useState<TableChange>();
  const action = async (values: FormValues): Promise<void> => {
    const tried = preview ?? (await change(values, true));
    if (!preview && needsConsent(tried)) return setPreview(tried);
    await change(values, false);
    close();
  };
  const retires = preview?.changes.some(({ action }) => action === 'retired');
  return (
    <Form
      submit={preview ? 'Apply these changes' : submit}
      action={action}
      cancel={close}
      danger={retires}
    >
      <div onInput={() => setPreview(undefined)}>{children}</div>
      {preview && <TablePreview change={preview} />}
    </Form>
  );
}
