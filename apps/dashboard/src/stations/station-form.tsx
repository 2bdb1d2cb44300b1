import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ChangeStation, StationRow, StationView, TableChange } from '@groundshift/contracts';
import { moment } from '@groundshift/presentation';
import { DialogButton, FormButton } from '../controls/dialog';
import { Field, NumberField, optionsOf, Select } from '../controls/fields';
import type { FormValues } from '../controls/form';
import { withQuery } from '../server/address';
import { readAll, send } from '../server/request';
import { ForWriters } from '../shell/identity';
import { useNetwork } from '../shell/network-context';
import { navigate } from '../shell/route';
import { AxisFields, axisOf } from '../site/axis-fields';
import { PreviewedForm } from './previewed-form';
import { rowsOf } from './station-rows';

const ROLES = optionsOf({
  monitor: 'Monitor',
  reference: 'Reference (dual frequency, on stable ground)',
});

const COORDINATE_LABELS = {
  ecef: { x: 'X, m', y: 'Y, m', z: 'Z, m' },
  geodetic: { latitude: 'Latitude, °', longitude: 'Longitude, °', height: 'Ellipsoidal height, m' },
};
const POSITION_KINDS = optionsOf({
  ecef: 'Earth-centred X, Y, Z',
  geodetic: 'Latitude, longitude, height',
  estimated: 'Estimate it from the data',
});
type PositionKind = (typeof POSITION_KINDS)[number][0];

function PositionFields({ station }: { station?: StationView }): VNode {
  const [kind, setKind] = useState<PositionKind>(
    station?.position_source === 'table' ? 'ecef' : 'estimated',
  );
  return (
    <>
      <Select
        label="Position of the marker"
        name="position"
        options={POSITION_KINDS}
        value={kind}
        onChange={setKind}
      />
      {kind !== 'estimated' && (
        <div class="row">
          {optionsOf<string>(COORDINATE_LABELS[kind]).map(([name, label]) => (
            <NumberField
              key={name}
              label={label}
              name={name}
              initial={station?.[name as 'x']}
              required
            />
          ))}
        </div>
      )}
    </>
  );
}

function positionOf(values: FormValues): ChangeStation {
  const names = Object.keys(
    COORDINATE_LABELS[values.text('position') === 'geodetic' ? 'geodetic' : 'ecef'],
  );
  return Object.fromEntries(names.map((name) => [name, values.number(name)]));
}

function AntennaFields({ history }: { history: StationView['antenna_history'] }): VNode {
  const [rows, setRows] = useState(Math.max(history.length, 1));
  return (
    <fieldset>
      <legend>Antenna</legend>
      <p class="note">Blank: as the station’s files say. Empty a row to remove it.</p>
      {Array.from({ length: rows }, (_, i) => history.at(i)).map((entry) => (
        <div class="row">
          <Field
            label="From"
            name="valid_from"
            placeholder="YYYY-MM-DD"
            initial={entry?.valid_from && moment(entry.valid_from)}
          />
          <Field label="Type and radome" name="antenna" initial={entry?.antenna} maxLength={40} />
          <Field
            label="Serial number"
            name="antenna_serial"
            initial={entry?.antenna_serial}
            maxLength={40}
          />
          <NumberField label="Height, m" name="antenna_height" initial={entry?.antenna_height} />
        </div>
      ))}
      <button type="button" class="link" onClick={() => setRows(rows + 1)}>
        Add a change of antenna
      </button>
    </fieldset>
  );
}

function historyOf(values: FormValues): NonNullable<ChangeStation['antenna_history']> {
  const [dates, antennas, serials, heights] = [
    'valid_from',
    'antenna',
    'antenna_serial',
    'antenna_height',
  ].map((name) => values.all(name));
  return dates
    .map((date, i) => ({
      valid_from: date || null,
      antenna: antennas[i] || null,
      antenna_serial: serials[i] || null,
      antenna_height: heights[i] === '' ? null : Number(heights[i]),
    }))
    .filter((entry) => Object.values(entry).some((value) => value !== null));
}

export function EditStationButton({
  station,
  look,
}: {
  station: StationView;
  look?: 'link';
}): VNode {
  const { path, link } = useNetwork();
  const change = async (values: FormValues, dryRun: boolean): Promise<TableChange> => {
    const id = values.text('id');
    const outcome = await send<TableChange>(
      'PATCH',
      withQuery(path('stations', station.id), { dry_run: dryRun ? 'true' : null }),
      {
        id,
        role: values.text('role'),
        ...positionOf(values),
        antenna_history: historyOf(values),
        description: values.text('description'),
        group: values.text('group') || null,
        axis: axisOf(values),
      },
    );
    // The station's own page is gone under its former id.
    if (!dryRun && id !== station.id && look !== 'link') navigate(link('stations', id));
    return outcome;
  };
  return (
    <ForWriters>
      <DialogButton label="Edit" look={look} title={`Edit ${station.id}`} wide>
        {(close) => (
          <PreviewedForm
            submit="Save"
            change={change}
            needsConsent={({ warnings }) => warnings.length > 0}
            close={close}
          >
            <Field
              label="Id"
              name="id"
              initial={station.id}
              required
              maxLength={64}
              hint="Under a new id it keeps its history, and files with the old one still find it."
            />
            <Select label="Role" name="role" options={ROLES} initial={station.role} />
            <div class="row">
              <Field
                label="Description"
                name="description"
                initial={station.description}
                maxLength={500}
              />
              <Field label="Group" name="group" initial={station.group} maxLength={64} />
            </div>
            <AxisFields
              axis={station.has_own_axis ? station.axis : null}
              hint="Blank: its group’s"
            />
            <PositionFields station={station} />
            <AntennaFields history={station.antenna_history} />
          </PreviewedForm>
        )}
      </DialogButton>
    </ForWriters>
  );
}

export function AddStationButton(): VNode {
  const path = useNetwork().path('stations');
  const add = async (values: FormValues): Promise<void> => {
    const row = {
      id: values.text('id'),
      role: values.text('role'),
      ...positionOf(values),
    } as StationRow;
    // Read afresh: the table is replaced whole, and someone else may have changed it.
    const stations = await readAll<StationView>(path);
    const twin = stations.find(({ id }) => id.toUpperCase() === row.id.toUpperCase());
    if (twin) throw new Error(`There is already a station ${twin.id}.`);
    await send('PUT', path, [...stations.flatMap(rowsOf), row]);
  };
  return (
    <FormButton label="Add a station" look="primary" submit="Add" action={add} wide>
      <Field
        label="Id"
        name="id"
        required
        maxLength={64}
        hint="The marker name in its files, or the start of their names"
      />
      <Select label="Role" name="role" options={ROLES} />
      <PositionFields />
    </FormButton>
  );
}
