import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Dialog } from '../controls/dialog';
import { Failure } from '../controls/loaded';
import { useNetwork } from '../shell/network-context';
import { useUpload } from './drop-zone';
import { droppedFiles } from './dropped-files';

export function DropAnywhere(): VNode {
  const { network } = useNetwork();
  const upload = useUpload();
  const [isOver, setOver] = useState(false);
  const [error, setError] = useState<Error>();
  useLayoutEffect(() => {
    const listening = new AbortController();
    const listen = (
      type: 'dragover' | 'dragleave' | 'drop',
      handle: (transfer: DataTransfer, event: DragEvent) => void,
    ): void =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          handle(event.dataTransfer, event);
        },
        { signal: listening.signal },
      );
    listen('dragover', () => setOver(true));
    listen('dragleave', (_, { relatedTarget }) => setOver(relatedTarget !== null));
    listen('drop', (transfer) => {
      setOver(false);
      droppedFiles(transfer).then(upload, setError);
    });
    return () => listening.abort();
  }, [network.name]);
  return (
    <>
      {isOver && <div class="drop-veil">Drop to add to {network.name}</div>}
      {error && (
        <Dialog
          title="The folder could not be read, and nothing was sent"
          close={() => setError(undefined)}
        >
          <Failure error={error} />
        </Dialog>
      )}
    </>
  );
}
