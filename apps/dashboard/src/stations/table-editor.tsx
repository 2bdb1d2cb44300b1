import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { StoredTable } from '@groundshift/contracts';
import { Labelled } from '../controls/fields';
import { Loaded } from '../controls/loaded';
import { withQuery } from '../server/address';
import { request } from '../server/request';
import { PreviewedForm } from './previewed-form';

export async function putStationTable(
  stationsPath: string,
  table: Blob | string,
  dryRun = false,
): Promise<StoredTable> {
  const response = await request(withQuery(stationsPath, { dry_run: dryRun ? 'true' : null }), {
    method: 'PUT',
    body: table,
    contentType: 'text/csv',
  });
  return (await response.json()) as StoredTable;
}

/** The whole table as text, which is how it is pasted from a spreadsheet. */
export function TableEditor({
  stationsPath,
  close,
}: {
  stationsPath: string;
  close: () => void;
}): VNode {
  const query = useQuery({
    queryKey: [stationsPath, 'text'],
    queryFn: async () => (await request(`${stationsPath}?format=csv`)).text(),
    gcTime: 0,
  });
  return (
    <Loaded query={query} quiet>
      {(text) => (
        <PreviewedForm
          submit="Preview the changes"
          change={(values, dryRun) =>
            putStationTable(stationsPath, values.verbatim('table'), dryRun)
          }
          needsConsent={() => true}
          close={close}
        >
          <Labelled
            label="Station table"
            hint="Columns: id, role, then x, y, z or latitude, longitude, height; optionally antenna, antenna_serial, antenna_height, valid_from. A station that is left out is retired, and keeps all that it has."
          >
            {(attributes) => (
              <textarea
                {...attributes}
                name="table"
                rows={14}
                wrap="off"
                spellcheck={false}
                defaultValue={text}
              />
            )}
          </Labelled>
        </PreviewedForm>
      )}
    </Loaded>
  );
}
