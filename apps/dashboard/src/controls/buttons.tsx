import { useMutation } from '@tanstack/preact-query';
import type { ComponentChildren, VNode } from 'preact';
import { useChange } from '../server/queries';
import { request, send } from '../server/request';
import { ForWriters } from '../shell/identity';
import { Dialog, FormButton } from './dialog';
import type { FormValues } from './form';
import { Failure } from './loaded';

interface TaskButtonProps {
  label: string;
  look?: 'primary' | 'link';
  task: { isPending: boolean; error: Error | null; mutate: () => void; reset: () => void };
}

function TaskButton({ label, look, task }: TaskButtonProps): VNode {
  return (
    <>
      <button
        class={look}
        aria-busy={task.isPending}
        onClick={() => task.isPending || task.mutate()}
      >
        {label}
      </button>
      {task.error && (
        <Dialog title="That did not work" close={task.reset}>
          <Failure error={task.error} />
        </Dialog>
      )}
    </>
  );
}

type ButtonProps = Omit<TaskButtonProps, 'task'>;

/** For a change that needs no question asked. */
export function ChangeButton(props: ButtonProps & { action: () => Promise<unknown> }): VNode {
  const task = useChange(props.action);
  return (
    <ForWriters>
      <TaskButton {...props} task={task} />
    </ForWriters>
  );
}

/** Long enough for the browser to have begun reading the data. */
const SAVE_LINK_LIFE_MS = 60_000;

async function download(path: string, fileName: string): Promise<void> {
  const href = URL.createObjectURL(await (await request(path)).blob());
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVE_LINK_LIFE_MS);
}

/** A plain link could not carry the key. */
export function DownloadButton(props: ButtonProps & { path: string; fileName: string }): VNode {
  const task = useMutation({ mutationFn: () => download(props.path, props.fileName) });
  return <TaskButton {...props} task={task} />;
}

interface EditButtonProps {
  name: string;
  path: string;
  /** The whole of what is stored at the path, from the form. */
  bodyOf: (values: FormValues) => object;
  /** The form's fields. */
  children: ComponentChildren;
}

export function EditButton({ name, path, bodyOf, children }: EditButtonProps): VNode {
  return (
    <FormButton
      label="Edit"
      look="link"
      title={`Edit ${name}`}
      submit="Save"
      action={(values) => send('PUT', path, bodyOf(values))}
      wide
    >
      {children}
    </FormButton>
  );
}

interface DeleteButtonProps {
  /** Such as `the rule Crest`. */
  what: string;
  path: string;
  /** The consequences. */
  children?: ComponentChildren;
}

export function DeleteButton({ what, path, children }: DeleteButtonProps): VNode {
  return (
    <FormButton
      label="Delete"
      look="link"
      title={`Delete ${what}?`}
      submit="Delete"
      danger
      action={() => send('DELETE', path)}
    >
      <p>{children}</p>
    </FormButton>
  );
}
