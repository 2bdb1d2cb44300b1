import type { Warning } from '@groundshift/diagnostics';
import type { Ecef } from '@groundshift/geodesy';
import type { Likeness } from '@groundshift/observations';
import {
  type Candidate,
  distanceTo,
  isClearlyNearer,
  overruled,
  type RecordingIdentity,
  type StationMatch,
  StationMatcher,
} from './match-station';

export interface KnownRecording extends RecordingIdentity {
  id: string;
  /** Absent for a stream, whose station its user has named. */
  fileId?: string;
}

/** A recording that has been found to overlap another, with what may speak for it. */
export interface Contender extends KnownRecording {
  /** In milliseconds. A file that was read before the other came is not ousted by it. */
  receivedAt: number;
  readAt: number;
}

/** What a comparison of two recordings' observations has shown. */
export interface Overlap {
  /** `rivals`: two receivers under one name. `copy`: the first repeats the second, a reference's. */
  kind: 'rivals' | 'copy';
  first: Contender;
  second: Contender;
}

/** What a station's undisputed recordings of about the same time say. */
export interface Habit {
  receiverSerial?: string;
  position?: Ecef;
}

/** No receiver's own positions scatter this far. */
const ANOTHER_PLACE_M = 200;

/** Decides whose data each recording is, from the station table and from the overlaps found so far. */
export class Attribution<Station extends Candidate> {
  readonly matcher: StationMatcher<Station>;
  /** For each marker name that other receivers write too, their stations. */
  private readonly borrowers = new Map<Station, Set<Station>>();
  private readonly rivals = new Map<string, { own: Contender; rival: Contender }[]>();
  private readonly originals = new Map<string, Contender>();

  constructor(stations: Station[], overlaps: Overlap[] = []) {
    this.matcher = new StationMatcher(stations);
    for (const { kind, first, second } of overlaps) {
      if (kind === 'copy') this.originals.set(first.id, second);
      else
        for (const [own, rival] of [
          [first, second],
          [second, first],
        ])
          this.addRival(own, rival);
    }
  }

  /** Changes whenever a marker name proves to be shared, which bears on other days too. */
  get sharedMarkers(): string {
    const pairs = [...this.borrowers].flatMap(([marked, others]) =>
      [...others].map(({ name }) => `${marked.name}>${name}`),
    );
    return pairs.sort().join();
  }

  /** The recordings that bear on this one's station, as text that changes when they do. Empty for most. */
  opponentsOf(id: string): string {
    const rivals = (this.rivals.get(id) ?? []).map(({ rival }) => rival.id);
    return [...rivals.sort(), this.originals.get(id)?.id ?? []].flat().join();
  }

  /** Whether two recordings under one name are of two receivers. */
  areRivals(a: RecordingIdentity, b: RecordingIdentity, likeness: Likeness): boolean {
    if (likeness !== 'unknown') return likeness === 'different';
    const [first, second] = [a, b].map((one) => {
      const { station } = this.matcher.match(one);
      return (station && this.matcher.namedBesides(one, station)) ?? station;
    });
    const [own = b.receiverSerial, other = own] = [a.receiverSerial, b.receiverSerial];
    return first !== second || own !== other || distanceTo(a, b.position) > ANOTHER_PLACE_M;
  }

  /** The station that a recording would go to if no other receiver's data were there. */
  claim(recording: KnownRecording): StationMatch<Station> {
    const match = this.matcher.match(recording);
    const { station } = match;
    if (!station || recording.fileId === undefined) return match;
    const named = this.matcher.namedBesides(recording, station);
    const isBorrower = named && this.borrowers.get(station)?.has(named);
    const other = isBorrower ? named : this.byPlace(recording, station);
    if (!other) return match;
    const why = `another receiver writes that name too, and its ${isBorrower ? 'file name, folder or serial number' : 'position'} is that of ${other.name}`;
    return { station: other, warnings: [overruled(recording.name, station, other, why)] };
  }

  match(recording: KnownRecording, habit: Habit = {}): StationMatch<Station> {
    const claim = this.claim(recording);
    const { station } = claim;
    if (!station) return claim;
    const lost = this.rivals
      .get(recording.id)
      ?.find(
        ({ own, rival }) =>
          this.claim(rival).station === station && !this.prevails(own, rival, station, habit),
      );
    if (lost && recording.fileId !== undefined) {
      return { warnings: [otherReceiver(lost.own, lost.rival, station)] };
    }
    const reference = this.matcher.referenceBeside(recording, station);
    const original = this.originals.get(recording.id);
    const isCopy = reference && original && this.claim(original).station === reference;
    return isCopy
      ? { warnings: [copyOfReference(recording, original, station, reference)] }
      : claim;
  }

  private addRival(own: Contender, rival: Contender): void {
    this.rivals.set(own.id, [...(this.rivals.get(own.id) ?? []), { own, rival }]);
    const { station } = this.matcher.match(own);
    if (!station || this.matcher.match(rival).station !== station) return;
    const named = this.matcher.namedBesides(own, station);
    if (named) this.borrowers.set(station, (this.borrowers.get(station) ?? new Set()).add(named));
  }

  /** Another station at whose coordinates the recording stands, where its rivals do not. */
  private byPlace({ id, position }: KnownRecording, own: Station): Station | undefined {
    const rivals = this.rivals.get(id);
    const nearest = rivals && this.matcher.nearest(position);
    if (!nearest || nearest === own) return undefined;
    const awayM = distanceTo(nearest, position);
    const isNearer = ({ rival }: { rival: Contender }): boolean =>
      isClearlyNearer(awayM, distanceTo(nearest, rival.position));
    return rivals.some(isNearer) ? nearest : undefined;
  }

  /** The first test that tells the two apart decides. If none does, neither prevails. */
  private prevails(own: Contender, rival: Contender, station: Station, habit: Habit): boolean {
    const place = { position: station.position ?? habit.position };
    const tests: ((one: Contender, other: Contender) => boolean)[] = [
      (one) => one.fileId === undefined,
      (one, other) =>
        isClearlyNearer(distanceTo(place, one.position), distanceTo(place, other.position)),
      (one) => habit.receiverSerial !== undefined && one.receiverSerial === habit.receiverSerial,
      (one, other) => one.readAt < other.receivedAt,
      (one) => this.matcher.names(one.name, station),
    ];
    return tests.find((test) => test(own, rival) !== test(rival, own))?.(own, rival) ?? false;
  }
}

function otherReceiver(own: Contender, rival: Contender, { name: station }: Candidate): Warning {
  const apartM = distanceTo(own, rival.position);
  const serials = [own.receiverSerial, rival.receiverSerial];
  const signs = [
    apartM >= 1 && `their headers are ${apartM.toFixed(0)} m apart`,
    serials.every(Boolean) &&
      serials[0] !== serials[1] &&
      `their serial numbers are ${serials.join(' and ')}`,
  ].filter(Boolean);
  const message =
    `${own.name}: refused. It and ${rival.name} are both named for station ${station} and overlap in time, ` +
    `but come from different receivers${signs.length > 0 ? ` (${signs.join(', ')})` : ''}. ` +
    "Delete the wrong one, or put the other station's id in its file name or folder and in the station table.";
  return { code: 'receivers-clash', message, station, file: own.name, leftOut: true };
}

function copyOfReference(
  { name: file }: KnownRecording,
  original: Contender,
  { name: station }: Candidate,
  reference: Candidate,
): Warning {
  const message =
    `${file}: refused. It is named for station ${station}, but its position is within 1 m of ${reference.name}, ` +
    `and it holds the same observations as ${original.name}. Correct its name or header, ` +
    `or give ${station}'s coordinates in the station table.`;
  return { code: 'station-misplaced', message, station, file, leftOut: true };
}
