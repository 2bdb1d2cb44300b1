import type { Warning } from '@groundshift/diagnostics';
import { distanceM, type Ecef } from '@groundshift/geodesy';

/** What a file says about where it was observed. */
export interface RecordingIdentity {
  /** Its path, with `/` between folders and archives. */
  name: string;
  markerName?: string;
  position?: Ecef;
}

interface Candidate {
  name: string;
  position?: Ecef;
}

export interface StationMatch<Station> {
  /** Absent when the recording is left out. */
  station?: Station;
  warnings: Warning[];
}

/** Receivers write a code position into the header, which is good to tens of metres. */
const HEADER_ACCURACY_M = 50;
/** A header is another station's when it is this many times nearer to that one. */
const NEARER_FACTOR = 5;
/** Headers that differ by less than this say nothing about which of two stations is meant. */
const HEADER_NOISE_M = 5;
/** With no position of its own to compare, only a header on another's very marker is evidence. */
const SAME_MARKER_M = 1;

/** Four characters, monument, receiver and country: `ZEGV00NLD`. */
export const LONG_NAME = /^(\w{4})\d\d[A-Z]{3}$/;
/** What follows the station in `zegv0010.21d`, `zegv001a15.21o` and `ZEGV00NLD_R_…`. */
export const RINEX_NAME_ENDING = /^(\d{3}[0-9A-X](\d\d)?\.|\d\d[A-Z]{3}_)/;

/** Station ids are compared without regard to case. */
export function stationKey(name: string): string {
  return name.trim().toUpperCase();
}

function onlyOne<Item>(items: Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}

/** Whether one distance from a header's position is so much shorter that it settles the matter. */
export function isClearlyNearer(nearM: number, farM: number): boolean {
  return nearM <= HEADER_ACCURACY_M && farM > Math.max(NEARER_FACTOR * nearM, HEADER_NOISE_M);
}

/** Finds the station of a table that a recording belongs to. */
export class StationMatcher<Station extends Candidate> {
  private readonly byKey: Map<string, Station>;

  constructor(private readonly stations: Station[]) {
    this.byKey = new Map(stations.map((station) => [stationKey(station.name), station]));
  }

  /** By marker name, or else by file name. A recording from another station's place is refused. */
  match({ name: file, markerName, position }: RecordingIdentity): StationMatch<Station> {
    const byFileName = this.byFileName(file);
    const station = this.byId(stationKey(markerName ?? '')) ?? byFileName;
    if (!station) return { warnings: [unknownStation(file, markerName)] };
    const refusal = position && this.misplacement(file, station, position);
    if (refusal) return { warnings: [refusal] };
    if (!byFileName || byFileName === station) return { station, warnings: [] };
    const message = `${file}: its name suggests station ${byFileName.name}, but its marker name is ${station.name}, and that is used.`;
    return {
      station,
      warnings: [{ code: 'station-name-conflict', message, station: station.name, file }],
    };
  }

  /** A long name stands for its first four characters, and they for it if no other shares them. */
  private byId(key: string): Station | undefined {
    return (
      this.byKey.get(key) ??
      this.byKey.get(LONG_NAME.exec(key)?.[1] ?? key) ??
      (key.length === 4
        ? onlyOne(this.stations.filter(({ name }) => LONG_NAME.exec(stationKey(name))?.[1] === key))
        : undefined)
    );
  }

  private byFileName(path: string): Station | undefined {
    const parts = stationKey(path).split(/[/\\]/);
    const fileName = parts[parts.length - 1];
    for (let length = fileName.length; length > 0; length--) {
      const rest = fileName.slice(length);
      if (/^[\p{L}\p{N}]/u.test(rest) && !RINEX_NAME_ENDING.test(rest)) continue;
      const station = this.byId(fileName.slice(0, length));
      if (station) return station;
    }
    // Elsewhere in a path, digits alone are more likely a date than a station.
    const words = [...parts, ...fileName.split(/[^\p{L}\p{N}]+/u)].filter((word) =>
      /\D/.test(word),
    );
    return onlyOne([...new Set(words.flatMap((word) => this.byKey.get(word) ?? []))]);
  }

  private misplacement(file: string, own: Station, position: Ecef): Warning | undefined {
    const ownM = own.position && distanceM(own.position, position);
    if (ownM !== undefined && ownM <= HEADER_ACCURACY_M) return undefined;
    const reachM =
      ownM === undefined ? SAME_MARKER_M : Math.min(HEADER_ACCURACY_M, ownM / NEARER_FACTOR);
    const [nearest] = this.stations
      .flatMap((other) =>
        other.position ? { other, awayM: distanceM(other.position, position) } : [],
      )
      .filter(({ awayM }) => awayM <= reachM)
      .sort((a, b) => a.awayM - b.awayM);
    if (!nearest) return undefined;
    const fromOwn = ownM === undefined ? '' : `${ownM.toFixed(0)} m from ${own.name} and `;
    return {
      code: 'station-misplaced',
      message:
        `${file}: refused. It is named for station ${own.name}, but its position is ${fromOwn}` +
        `${nearest.awayM.toFixed(1)} m from ${nearest.other.name}. Correct its name or header, ` +
        `or give ${own.name}'s coordinates in the station table.`,
      station: own.name,
      file,
      leftOut: true,
    };
  }
}

function unknownStation(file: string, markerName: string | undefined): Warning {
  const names = markerName
    ? `Neither its marker name "${markerName}" nor its name is`
    : 'Its name is not';
  return {
    code: 'station-unknown',
    message: `${file}: not used. ${names} that of a station in the table. Add the station, or rename the file.`,
    file,
    leftOut: true,
  };
}
