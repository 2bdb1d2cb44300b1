import { groups, least, range } from 'd3-array';
import {
  distanceTo,
  isClearlyNearer,
  LONG_NAME,
  type RecordingIdentity,
  RINEX_NAME_ENDING,
  stationKey,
} from './match-station';
import type { Station } from './station';

/** What receivers write when nobody has named the station. */
const PLACEHOLDER_MARKER = /^(UNKNOWN|DEFAULT|NONE|MARKER|STATION|0+)$/;

function inferredId({ name, markerName = '' }: RecordingIdentity): string {
  const fileName = stationKey(name).replace(/.*[/\\]/, '');
  const marker = stationKey(markerName);
  const markerIsId =
    /^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(marker) && !PLACEHOLDER_MARKER.test(marker);
  if (LONG_NAME.test(marker)) return marker.slice(4, 6) === '00' ? marker.slice(0, 4) : marker;
  if (markerIsId && fileName.startsWith(marker)) return marker;
  if (RINEX_NAME_ENDING.test(fileName.slice(4))) return fileName.slice(0, 4);
  return markerIsId ? marker : (/^[\p{L}\p{N}]+/u.exec(fileName)?.[0] ?? fileName);
}

type Inferred = RecordingIdentity & { id: string; dualFrequency: boolean };
type Naming = (recording: Inferred) => Pick<Station, 'id' | 'position'> | undefined;

const DEEPEST_FOLDER = 4;

function byPath(part: (parts: string[]) => string | undefined): Naming {
  return ({ name }) => {
    const id = part(stationKey(name).split(/[/\\]/));
    return id && /\D/.test(id) ? { id } : undefined;
  };
}

/** Numbers the places that the headers give. A reference must not be held at such a position. */
function byPlace(namesakes: Inferred[]): Naming {
  const places: Inferred[] = [];
  const isAt = (one: Inferred, place: Inferred): boolean =>
    !isClearlyNearer(0, distanceTo(place, one.position));
  for (const one of namesakes.toSorted((a, b) => a.name.localeCompare(b.name))) {
    if (one.position && !places.some((place) => isAt(one, place))) places.push(one);
  }
  return (one) => {
    if (!one.position || !one.markerName || one.dualFrequency) return undefined;
    const at = places.findIndex((place) => isAt(one, place));
    return { id: `${stationKey(one.markerName)}-${at + 1}`, position: places[at].position };
  };
}

/** Of the namings that part all rivals, the one that makes the fewest stations. */
function partingNaming(namesakes: Inferred[], rivals: Inferred[][]): Naming | undefined {
  const namings: Naming[] = [
    byPath(
      (parts) =>
        /^(.{4}(?=\d{3}[0-9A-X](\d\d)?\.|\d\d[A-Z]{3}_)|[\p{L}\p{N}]+)/u.exec(
          parts.at(-1) ?? '',
        )?.[0],
    ),
    ...range(2, 2 + DEEPEST_FOLDER).map((depth) => byPath((parts) => parts.at(-depth))),
    ({ markerName, receiverSerial }) =>
      markerName && receiverSerial
        ? { id: stationKey(`${markerName}-${receiverSerial}`) }
        : undefined,
    byPlace(namesakes),
  ];
  const parting = namings.filter(
    (naming) =>
      namesakes.every(naming) && rivals.every(([a, b]) => naming(a)?.id !== naming(b)?.id),
  );
  return least(parting, (naming) => new Set(namesakes.map((one) => naming(one)?.id)).size);
}

/**
 * A table for data that came without one: dual-frequency stations are references, the rest monitors.
 * Coordinates stay blank, because a header's may be metres off. `rivalIds` are pairs of recordings that
 * are of different receivers, which get stations of their own.
 */
export function inferStations(recordings: Inferred[], rivalIds: string[][] = []): Station[] {
  const named = groups(recordings, inferredId).flatMap(([id, namesakes]) => {
    const byId = new Map(namesakes.map((one) => [one.id, one]));
    const rivals = rivalIds
      .map((ids) => ids.flatMap((one) => byId.get(one) ?? []))
      .filter(({ length }) => length === 2);
    const naming = rivals.length > 0 ? partingNaming(namesakes, rivals) : undefined;
    return namesakes.map((one) => ({
      ...(naming?.(one) ?? { id }),
      dualFrequency: one.dualFrequency,
    }));
  });
  return groups(named, ({ id }) => id)
    .map(([id, own]): Station => {
      const role = own.some(({ dualFrequency }) => dualFrequency) ? 'reference' : 'monitor';
      const { position } = own[0];
      return { id, role, ...(position && { position }), antennaHistory: [] };
    })
    .sort(
      (a, b) =>
        Number(b.role === 'reference') - Number(a.role === 'reference') || (a.id < b.id ? -1 : 1),
    );
}
