import { groups, max, min } from 'd3-array';
import { InputError, type Warning } from '@groundshift/diagnostics';
import { type Ecef, HOUR_S, spanAround, type TimeSpan } from '@groundshift/geodesy';
import {
  decodeEpochBlock,
  type EpochBlock,
  isSolvedSystem,
  mergeObservations,
  type ObservationPiece,
  sessionBlocks,
  SIMULATED_RECEIVER,
  type StationHeader,
  systemOf,
} from '@groundshift/observations';
import type { LocalFile } from '@groundshift/operations';
import type { Ephemeris } from '@groundshift/orbits';
import { RtcmEncoder } from '@groundshift/receiver-logs';
import { StationMatcher } from '@groundshift/stations';
import { readLocalInput } from '../files/local-input';
import { EphemerisSchedule, StationFeed } from './station-feed';

/** The data is held packed, and only this much of each station is unpacked at a time. */
const PART_S = 900;
/** An ephemeris serves about this long before and after its reference time. */
const EPHEMERIS_MARGIN_S = 2 * HOUR_S;

interface TableStation {
  name: string;
  position?: Ecef;
}

/** Overlapping files count once. A change of header within a part divides it. */
function* piecesOf(blocks: EpochBlock[]): Generator<ObservationPiece> {
  const ordered = blocks.toSorted((a, b) => a.first - b.first);
  for (const [, ofPart] of groups(ordered, ({ first }) => spanAround(first, PART_S).start)) {
    const runs: EpochBlock[][] = [];
    for (const block of ofPart) {
      const run = runs.at(-1);
      if (run?.some(({ last }) => last >= block.first)) run.push(block);
      else runs.push([block]);
    }
    for (const run of runs) {
      const observations = mergeObservations(run.map(({ bytes }) => decodeEpochBlock(bytes)));
      yield { header: run[0].header, observations };
    }
  }
}

/** A folder's files, sorted into what can be streamed and what must be uploaded. */
export class RecordedNetwork {
  readonly warnings: Warning[] = [];
  /** Precise orbits and antenna calibrations, for which RTCM has no messages. */
  readonly uploads: LocalFile[] = [];
  private readonly blocks = new Map<string, EpochBlock[]>();
  private readonly ephemerides: Ephemeris[] = [];
  private readonly matcher: StationMatcher<TableStation>;
  private hasPreciseOrbits = false;

  constructor(stations: TableStation[]) {
    this.matcher = new StationMatcher(stations);
  }

  get span(): TimeSpan {
    const blocks = [...this.blocks.values()].flat();
    return {
      start: min(blocks, (one) => one.first) ?? 0,
      end: max(blocks, (one) => one.last) ?? 0,
    };
  }

  get isSimulated(): boolean {
    const blocks = [...this.blocks.values()].flat();
    return blocks.some(({ header }) => header.receiverType === SIMULATED_RECEIVER);
  }

  async read(file: LocalFile): Promise<void> {
    const holds = { observations: false, others: false };
    for await (const item of readLocalInput(file.path, undefined, file.name)) {
      if (item.type === 'observations') this.addPiece(item.file, item.piece);
      if (item.type === 'orbits') this.ephemerides.push(...item.orbits.ephemerides);
      if (item.type === 'warning') this.warn(item.warning);
      if (item.type === 'error') {
        this.warn({ code: item.error.code, message: item.error.message, leftOut: true });
      }
      const isPrecise = item.type === 'orbits' && item.orbits.precise.length > 0;
      this.hasPreciseOrbits ||= isPrecise;
      holds.observations ||= item.type === 'observations';
      holds.others ||= isPrecise || item.type === 'antennas';
    }
    if (holds.others && !holds.observations) this.uploads.push(file);
    if (holds.others && holds.observations) {
      const message = `${file.name}: its SP3 or ANTEX files are left out, because they are packed with observations. Unpack it.`;
      this.warn({ code: 'not-replayed', message, leftOut: true });
    }
  }

  /** Refuses a folder from which nothing could be solved. */
  check(folder: string, references: string[]): void {
    const refuse = (code: string, reason: string): never => {
      const causes = this.warnings.filter(({ leftOut }) => leftOut).map((one) => one.message);
      throw new InputError(code, [reason, ...causes].join('\n  '), { file: folder });
    };
    if (this.blocks.size === 0) {
      refuse('no-observations', 'no file holds observations of a station of the table.');
    }
    if (!references.some((name) => this.blocks.has(name))) {
      refuse('no-references', 'no file holds observations of a reference.');
    }
    const { start, end } = this.span;
    const isCurrent = ({ orbitTime }: Ephemeris): boolean =>
      orbitTime >= start - EPHEMERIS_MARGIN_S && orbitTime <= end + EPHEMERIS_MARGIN_S;
    if (!this.hasPreciseOrbits && !this.ephemerides.some(isCurrent)) {
      refuse('no-orbits', 'no navigation or SP3 file covers the observations. Add one.');
    }
  }

  feeds(): StationFeed[] {
    const schedule = new EphemerisSchedule(this.ephemerides);
    if (schedule.unsent.length > 0) {
      const message = `RTCM cannot hold any ephemeris of ${schedule.unsent.join(', ')}, which are left out.`;
      this.warn({ code: 'not-replayed', message, leftOut: true });
    }
    return [...this.blocks].map(([name, own]) => new StationFeed(name, piecesOf(own), schedule));
  }

  private addPiece(file: string, { header, observations }: ObservationPiece): void {
    const { markerName, approximatePosition: position } = header;
    const { station, warnings } = this.matcher.match({ name: file, markerName, position });
    for (const warning of warnings) this.warn(warning);
    if (!station) return;
    const tracks = observations.tracks.filter((track) => {
      const system = systemOf(track.satellite);
      if (!isSolvedSystem(system)) return false;
      if (RtcmEncoder.carries(track)) return true;
      if (track.phaseCycles.some(Number.isFinite)) {
        const message = `${file}: RTCM has no signal ${track.signal} of system ${system}, which is left out.`;
        this.warn({ code: 'not-replayed', message, leftOut: true });
      }
      return false;
    });
    const piece = {
      header: this.streamable(file, { approximatePosition: station.position, ...header }),
      observations: { ...observations, tracks },
    };
    const own = this.blocks.get(station.name) ?? [];
    this.blocks.set(station.name, own.concat(sessionBlocks(piece, PART_S)));
  }

  /** RTCM gives the antenna's height together with a position, and has no horizontal offsets. */
  private streamable(file: string, header: StationHeader): StationHeader {
    const [eastM, northM, upM] = header.eccentricityM ?? [0, 0, 0];
    const heightFits = upM === 0 || (header.approximatePosition && RtcmEncoder.carriesHeight(upM));
    if (heightFits && eastM === 0 && northM === 0) return header;
    const what = heightFits ? 'horizontal antenna offset' : 'antenna height';
    const message = `${file}: RTCM cannot carry its ${what}, so its positions are shifted by that.`;
    this.warn({ code: 'eccentricity-not-replayed', message });
    return { ...header, eccentricityM: heightFits ? [0, 0, upM] : undefined };
  }

  private warn(warning: Warning): void {
    if (!this.warnings.some(({ message }) => message === warning.message)) {
      this.warnings.push(warning);
    }
  }
}
