import type { StoredTable, WarningView } from '@groundshift/contracts';
import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Labelled } from '../controls/fields';
import { Form, type FormValues } from '../controls/form';
import { Loaded } from '../controls/loaded';
import { WarningList } from '../controls/warning-list';
import { request } from '../server/request';

export async function putStationTable(
  stationsPath: string,
  table: Blob | string,
): Promise<StoredTable> {
  const response = await request(stationsPath, {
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
  const [warnings, setWarnings] = useState<WarningView[]>([]);
  const query = useQuery({
    queryKey: [stationsPath, 'text'],
    queryFn: async () => (await request(`${stationsPath}?format=csv`)).text(),
    gcTime: 0,
  });
  const save = async (values: FormValues): Promise<void> => {
    const stored = await putStationTable(stationsPath, values.verbatim('table'));
    setWarnings(stored.warnings);
    if (stored.warnings.length === 0) close();
  };
  return (
    <Loaded query={query} quiet>
      {(text) => (
        <Form
          submit="Replace the table"
          action={save}
          cancel={close}
          success="Saved, with the warnings above."
        >
          <Labelled
            label="Station table"
            hint="Columns: id, role, then x, y, z or latitude, longitude, height; optionally antenna, antenna_serial, antenna_height, valid_from. A station that is left out is deleted with its solutions."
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
          <WarningList warnings={warnings} />
        </Form>
      )}
    </Loaded>
  );
}
