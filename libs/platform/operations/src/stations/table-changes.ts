import type { ChangeView } from '@groundshift/contracts';
import { counted, type Warning } from '@groundshift/diagnostics';
import { distanceM, formatGpsTime } from '@groundshift/geodesy';
import type { NetworkModel, NetworkStation, StoredAlarm } from '@groundshift/store';
import { changeOf } from '../access/audit';

/** A new row this near to one that is left out is more likely the same monument than another. */
const SAME_PLACE_M = 1;

function fieldsOf({ name, role, position, antennaHistory }: NetworkStation): object {
  const [x, y, z] = position ?? [];
  const history = antennaHistory.map(({ validFrom, antenna, antennaSerial, antennaHeightM }) => ({
    valid_from: validFrom === undefined ? undefined : formatGpsTime(validFrom),
    antenna,
    antenna_serial: antennaSerial,
    antenna_height: antennaHeightM,
  }));
  return { id: name, role, x, y, z, antenna_history: history.length > 0 ? history : null };
}

const lackedBy =
  (network: NetworkModel) =>
  (station: NetworkStation): boolean =>
    !network.stations.some(({ id }) => id === station.id);

/** `wereRetired` has the ids of the stations that were retired before the change. */
export function tableChanges(
  before: NetworkModel,
  after: NetworkModel,
  wereRetired: number[],
): ChangeView[] {
  const earlier = new Map(before.stations.map((station) => [station.id, station]));
  return [
    ...before.stations
      .filter(lackedBy(after))
      .flatMap((station) =>
        changeOf('station', station.name, { before: fieldsOf(station), action: 'retired' }),
      ),
    ...after.stations.flatMap((station) => {
      const old = earlier.get(station.id);
      const action = wereRetired.includes(station.id) ? 'restored' : undefined;
      return changeOf('station', station.name, {
        before: old && fieldsOf(old),
        after: fieldsOf(station),
        action,
      });
    }),
  ];
}

/** One for each station that a change leaves out. `alarms` are those that were active. */
export function retirementWarnings(
  before: NetworkModel,
  after: NetworkModel,
  alarms: StoredAlarm[],
): Warning[] {
  const added = after.stations.filter(lackedBy(before));
  const left = before.stations.filter(lackedBy(after));
  return left.map(({ name, position }) => {
    const twin =
      added.find(
        (one) => position && one.position && distanceM(position, one.position) < SAME_PLACE_M,
      ) ?? (added.length === 1 && left.length === 1 ? added[0] : undefined);
    const active = alarms.filter(({ station, otherStation }) =>
      [station, otherStation].includes(name),
    ).length;
    const sentences = [
      `${name} is not in the new table, so it is retired: nobody watches it, and all that it has is kept until it is listed again.`,
      active > 0 && `That ends ${counted(active, 'active alarm')}.`,
      twin && `If ${twin.name} is the same station, correct the table, or rename ${name} instead.`,
    ];
    return { code: 'station-removed', message: sentences.filter(Boolean).join(' '), station: name };
  });
}
