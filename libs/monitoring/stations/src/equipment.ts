import { antennaModel } from '@groundshift/antennas';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { HeaderSpan, StationHeader } from '@groundshift/observations';
import type { AntennaEntry } from './station';
import type { Equipment } from './station-data';

/** With what picks its calibration and turns it, which the solver need not know. */
export type KnownEquipment = Equipment & Pick<StationHeader, 'antennaSerial' | 'antennaAzimuthDeg'>;

export interface EquipmentHistory {
  /** Without calibrations. */
  equipment: KnownEquipment[];
  /** Whether two files that cover the same moment disagree on something that the table leaves open. */
  contradictory: boolean;
}

function equipmentOf(from: GpsTime, header: StationHeader, entry?: AntennaEntry): KnownEquipment {
  const [eastM, northM, upM] = header.eccentricityM ?? [0, 0, 0];
  const antennaType = entry?.antenna ?? header.antennaType;
  // A header that names another model than the table has another antenna's serial number too.
  const isSameModel =
    antennaModel(header.antennaType ?? antennaType ?? '') === antennaModel(antennaType ?? '');
  return {
    from,
    eccentricityM: [eastM, northM, entry?.antennaHeightM ?? upM],
    antennaType,
    antennaSerial: entry?.antennaSerial ?? (isSameModel ? header.antennaSerial : undefined),
    antennaAzimuthDeg: header.antennaAzimuthDeg,
  };
}

function signature(equipment: KnownEquipment): string {
  const { antennaType, eccentricityM, antennaSerial, antennaAzimuthDeg } = equipment;
  return [antennaType, eccentricityM, antennaSerial, antennaAzimuthDeg].join(' ').trimEnd();
}

/** A file that leaves out the serial number or the azimuth does not contradict one that has them. */
function contradicts(chosen: KnownEquipment, other: KnownEquipment): boolean {
  const { antennaSerial = chosen.antennaSerial, antennaAzimuthDeg = chosen.antennaAzimuthDeg } =
    other;
  return signature({ ...other, antennaSerial, antennaAzimuthDeg }) !== signature(chosen);
}

/** A raw log often says nothing of its antenna, where the RINEX made from it does. */
function completeness({ header }: HeaderSpan): number {
  return Number(header.antennaType !== undefined) + Number(header.eccentricityM !== undefined);
}

/** The fullest headers in force at a moment; in a gap, those of the data before it. */
function headersAt(headers: HeaderSpan[], time: GpsTime): HeaderSpan[] {
  const begun = headers.filter(({ first }) => first <= time);
  const reach = Math.min(time, Math.max(...begun.map(({ last }) => last)));
  const covering = begun.filter(({ last }) => last >= reach);
  // A file's closing epoch may repeat the first of the next file, whose header then holds.
  const lasting = covering.filter(({ last }) => last > time);
  const inForce = lasting.length > 0 ? lasting : covering;
  const best = Math.max(...inForce.map(completeness));
  return inForce.filter((one) => completeness(one) === best);
}

/** The antennas in place during a span. Each field that the table gives overrides the headers. */
export function equipmentHistory(
  table: AntennaEntry[],
  headers: HeaderSpan[],
  span: TimeSpan,
): EquipmentHistory {
  const history: EquipmentHistory = { equipment: [], contradictory: false };
  if (headers.length === 0) return history;
  const start = Math.max(span.start, Math.min(...headers.map(({ first }) => first)));
  const changes = [...headers.map(({ first }) => first), ...table.map((one) => one.validFrom ?? 0)];
  const moments = new Set([start, ...changes.filter((time) => time > start && time < span.end)]);
  for (const from of [...moments].sort((a, b) => a - b)) {
    const entry = table.findLast(({ validFrom = -Infinity }) => validFrom <= from);
    const [chosen, ...others] = headersAt(headers, from)
      .map(({ header }) => equipmentOf(from, header, entry))
      .sort((a, b) => (signature(a) < signature(b) ? 1 : -1));
    history.contradictory ||= others.some((other) => contradicts(chosen, other));
    const previous = history.equipment.at(-1);
    if (!previous || signature(previous) !== signature(chosen)) history.equipment.push(chosen);
  }
  return history;
}
