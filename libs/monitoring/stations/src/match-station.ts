import { least } from 'd3-array';
import type { Warning } from '@groundshift/diagnostics';
import { distanceM, type Ecef } from '@groundshift/geodesy';
import type { StationRole } from './station';

/** What a file says about where it was observed. */
export interface RecordingIdentity {
  /** Its path, with `/` between folders and archives. */
  name: string;
  markerName?: string;
  position?: Ecef;
  receiverSerial?: string;
}

export interface Candidate {
  name: string;
  /** They find it too, unless another station has taken one since. */
  formerNames?: string[];
  role?: StationRole;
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
/** A header this near to a reference is of a zero baseline, or of a copy of the reference's file. */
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
  private readonly references: Station[];

  constructor(private readonly stations: Station[]) {
    this.byKey = new Map([
      ...stations.flatMap((station) =>
        (station.formerNames ?? []).map((name) => [stationKey(name), station] as const),
      ),
      ...stations.map((station) => [stationKey(station.name), station] as const),
    ]);
    this.references = stations.filter(({ role }) => role === 'reference');
  }

  /** By marker name, or else by file name. A recording from another station's place is refused. */
  match(recording: RecordingIdentity): StationMatch<Station> {
    const { name: file, markerName, position } = recording;
    const station =
      this.byId(stationKey(markerName ?? '')) ??
      this.byFileName(file) ??
      this.byNamesake(recording);
    if (!station) return { warnings: [unknownStation(file, markerName)] };
    const named = this.namedBesides(recording, station);
    const ownM = distanceTo(station, position);
    if (named && isClearlyNearer(distanceTo(named, position), ownM)) {
      const why = `its position is ${ownM.toFixed(0)} m from there`;
      return { station: named, warnings: [overruled(file, station, named, why)] };
    }
    const refusal = ownM > HEADER_ACCURACY_M && this.misplacement(file, station, position);
    if (refusal) return { warnings: [refusal] };
    if (!named || this.names(file, station)) return { station, warnings: [] };
    const message = `${file}: its name suggests station ${named.name}, but its marker name is ${station.name}, and that is used.`;
    return {
      station,
      warnings: [{ code: 'station-name-conflict', message, station: station.name, file }],
    };
  }

  /** Whether a file's name or one of its folders names a station. */
  names(path: string, station: Station): boolean {
    return this.namedIn(path).includes(station);
  }

  /** The one other station that a recording's file name, folders or serial number point to. */
  namedBesides(recording: RecordingIdentity, station: Station): Station | undefined {
    const named = [...this.namedIn(recording.name), ...this.bySerial(recording)];
    return onlyOne([...new Set(named)].filter((other) => other !== station));
  }

  /** The station with coordinates that is nearest to a position. */
  nearest(position?: Ecef, among: Station[] = this.stations): Station | undefined {
    return least(
      among.filter((station) => station.position && position),
      (station) => distanceTo(station, position),
    );
  }

  /** The reference on whose very marker a recording stands, if its own station has no coordinates. */
  referenceBeside({ position }: RecordingIdentity, own: Station): Station | undefined {
    const reference = own.position ? undefined : this.nearest(position, this.references);
    return reference && distanceTo(reference, position) <= SAME_MARKER_M ? reference : undefined;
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
    return onlyOne(this.byWords(path));
  }

  private byWords(path: string): Station[] {
    const parts = stationKey(path).split(/[/\\]/);
    // Elsewhere in a path, digits alone are more likely a date than a station.
    const words = [...parts, ...parts[parts.length - 1].split(/[^\p{L}\p{N}]+/u)].filter((word) =>
      /\D/.test(word),
    );
    return [...new Set(words.flatMap((word) => this.byKey.get(word) ?? []))];
  }

  private namedIn(path: string): Station[] {
    const first = this.byFileName(path);
    return [...(first ? [first] : []), ...this.byWords(path)];
  }

  private bySerial({ markerName = '', receiverSerial }: RecordingIdentity): Station[] {
    const station = receiverSerial && this.byKey.get(stationKey(`${markerName}-${receiverSerial}`));
    return station ? [station] : [];
  }

  /** Receivers that share a marker name are `MARKER-SERIAL`, or `MARKER-ANYTHING` with coordinates. */
  private byNamesake(recording: RecordingIdentity): Station | undefined {
    const { markerName, position } = recording;
    if (!markerName) return undefined;
    const prefix = `${stationKey(markerName)}-`;
    const namesakes = this.stations.filter(({ name }) => stationKey(name).startsWith(prefix));
    const nearest = this.nearest(position, namesakes);
    const nextM = distanceTo(
      this.nearest(
        position,
        namesakes.filter((one) => one !== nearest),
      ),
      position,
    );
    const isClear = isClearlyNearer(distanceTo(nearest, position), nextM);
    return this.bySerial(recording).at(0) ?? (isClear ? nearest : undefined);
  }

  private misplacement(file: string, own: Station, position?: Ecef): Warning | undefined {
    const nearest = this.nearest(position);
    const [ownM, awayM] = [own, nearest].map((station) => distanceTo(station, position));
    if (!nearest || !isClearlyNearer(awayM, ownM)) return undefined;
    return {
      code: 'station-misplaced',
      message:
        `${file}: refused. It is named for station ${own.name}, but its position is ${ownM.toFixed(0)} m from ${own.name} and ` +
        `${awayM.toFixed(1)} m from ${nearest.name}. Correct its name or header, ` +
        'or the station table if the two stations are swapped there.',
      station: own.name,
      file,
      leftOut: true,
    };
  }
}

/** NaN unless both are known. */
export function distanceTo(station?: { position?: Ecef }, position?: Ecef): number {
  return station?.position && position ? distanceM(station.position, position) : NaN;
}

/** Says that a recording went to another station than its marker name's, and why. */
export function overruled(file: string, marked: Candidate, used: Candidate, why: string): Warning {
  const message = `${file}: used as station ${used.name}. Its marker name is ${marked.name}, but ${why}. Correct the marker name in its receiver.`;
  return { code: 'station-name-conflict', message, station: used.name, file };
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
