import type { FileDetail, FileView } from '@groundshift/contracts';

import type { VNode } from 'preact';
import { DownloadButton } from '../controls/buttons';
import { DataTable } from '../controls/data-table';
import { Loaded } from '../controls/loaded';
import { Facts } from '../controls/page';
import { WarningList } from '../controls/warning-list';
import { QUALITY_COLUMNS } from '../quality/quality-card';
import { useResource } from '../server/queries';
import { clockTime } from '../time';

export function describeContent({
  kind,
  station,
  first,
  last,
}: FileView['contents'][number]): string {
  const minute = (time: string): string => time.slice(0, 16).replace('T', ' ');
  const span =
    first && last && `${minute(first)} to ${minute(last).replace(`${first.slice(0, 10)} `, '')}`;
  return [station ? `${station} ${kind}` : kind, span].filter(Boolean).join(', ');
}

export function FileDetails({ path }: { path: string }): VNode {
  return (
    <Loaded query={useResource<FileDetail>(path)}>
      {({ name, size_bytes, received_at, sha256, error, contents, warnings, quality }) => (
        <>
          <Facts
            facts={{
              Received: clockTime(received_at),
              Size: `${size_bytes.toLocaleString('en')} bytes`,
              'SHA-256': <code>{sha256}</code>,
              Error: error,
              Holds:
                contents.length > 0 &&
                contents.map((content) => <div>{describeContent(content)}</div>),
              Warnings: warnings.length > 0 && <WarningList warnings={warnings} />,
            }}
          />
          {quality.length > 0 && (
            <DataTable
              label="Quality"
              rows={quality}
              columns={[{ heading: 'Station', cell: ({ station }) => station }, ...QUALITY_COLUMNS]}
              keyOf={({ station, day }) => station + day}
            />
          )}
          <DownloadButton label="Download the original" path={`${path}/content`} fileName={name} />
        </>
      )}
    </Loaded>
  );
}
