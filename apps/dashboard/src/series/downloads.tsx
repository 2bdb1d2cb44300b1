import type { VNode } from 'preact';
import type { TimeSpan } from '@groundshift/geodesy';
import { MODE_LABELS, period } from '@groundshift/presentation';
import type { Mode } from '@groundshift/solutions';
import { DownloadButton } from '../controls/buttons';
import { DialogButton } from '../controls/dialog';
import { Facts } from '../controls/page';
import { withQuery } from '../server/address';
import { useNetwork } from '../shell/network-context';
import { spanQuery } from './view-span';

const FORMAT_LABELS = { csv: 'CSV', tenv3: 'tenv3', pos: 'RTKLIB pos' };

interface DownloadsProps {
  path: string;
  name: string;
  modes: Mode[];
  zoom: TimeSpan | undefined;
  /** As in the column `station`. */
  id: string | undefined;
  zero: string | null;
}

export function Downloads({ path, name, modes, zoom, id, zero }: DownloadsProps): VNode {
  const { network, path: below } = useNetwork();
  const fromZero = withQuery(below('series'), {
    stations: id,
    format: 'csv',
    zero: zero ?? network.first_session,
    ...spanQuery(zoom),
  });
  const buttons = (mode: Mode): VNode => (
    <div class="actions">
      {Object.entries(FORMAT_LABELS).map(([format, label]) => (
        <DownloadButton
          label={label}
          path={withQuery(`${path}/series`, { mode, format, ...spanQuery(zoom) })}
          fileName={`${name}-${mode}.${format}`}
        />
      ))}
    </div>
  );
  return (
    <DialogButton label="Download" title={`Download ${name}`}>
      {() => (
        <>
          <p class="muted">Every solution of {zoom ? period(zoom) : 'the whole series'}.</p>
          <Facts
            facts={{
              ...Object.fromEntries(modes.map((mode) => [MODE_LABELS[mode], buttons(mode)])),
              'As charted': id && (
                <DownloadButton
                  label="From the zero date, with along and across"
                  path={fromZero}
                  fileName={`${name}-displacement.csv`}
                />
              ),
            }}
          />
        </>
      )}
    </DialogButton>
  );
}
