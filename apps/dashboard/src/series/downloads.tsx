import type { VNode } from 'preact';
import type { TimeSpan } from '@groundshift/geodesy';
import { MODE_LABELS, period } from '@groundshift/presentation';
import type { Mode } from '@groundshift/solutions';
import { DownloadButton } from '../controls/buttons';
import { DialogButton } from '../controls/dialog';
import { Facts } from '../controls/page';
import { withQuery } from '../server/address';
import { spanQuery } from './view-span';

const FORMAT_LABELS = { csv: 'CSV', tenv3: 'tenv3', pos: 'RTKLIB pos' };

interface DownloadsProps {
  path: string;
  name: string;
  modes: Mode[];
  zoom: TimeSpan | undefined;
}

export function Downloads({ path, name, modes, zoom }: DownloadsProps): VNode {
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
            facts={Object.fromEntries(modes.map((mode) => [MODE_LABELS[mode], buttons(mode)]))}
          />
        </>
      )}
    </DialogButton>
  );
}
