import type { GpsTime } from '@groundshift/geodesy';
import { mergeObservations } from './merge';
import type { Observations, Track } from './observations';
import type { SatelliteId, SignalCode } from './signals';
import { sliceEpochs } from './slice';

/** Small, because a live stream holds a builder open with only a few epochs in it. */
const FIRST_CAPACITY = 16;

function doubled<Column extends Uint8Array | Uint32Array | Float32Array | Float64Array>(
  column: Column,
): Column {
  const larger = new (column.constructor as new (length: number) => Column)(column.length * 2);
  larger.set(column);
  return larger;
}

/** Collects the rows of one track. It stays valid for as long as its builder, so readers keep it. */
export class TrackBuilder {
  private rows = 0;
  private epoch = new Uint32Array(FIRST_CAPACITY);
  private codeM = new Float64Array(FIRST_CAPACITY);
  private phaseCycles = new Float64Array(FIRST_CAPACITY);
  private lossOfLock = new Uint8Array(FIRST_CAPACITY);
  private dopplerHz = new Float64Array(FIRST_CAPACITY);
  private strengthDbHz = new Float32Array(FIRST_CAPACITY);

  constructor(
    readonly satellite: SatelliteId,
    readonly signal: SignalCode,
    private readonly owner: { readonly epochCount: number },
  ) {}

  /**
   * Gives the values of the latest epoch, NaN for missing ones. With no value at all there is no
   * row; a second call for one epoch replaces the first.
   */
  add(
    codeM: number,
    phaseCycles: number,
    lossOfLock: number,
    dopplerHz: number,
    strengthDbHz: number,
  ): void {
    const hasPhase = !Number.isNaN(phaseCycles);
    if (!hasPhase && Number.isNaN(codeM) && Number.isNaN(dopplerHz) && Number.isNaN(strengthDbHz))
      return;
    const epoch = this.owner.epochCount - 1;
    this.dropEpoch(epoch);
    if (this.rows === this.epoch.length) this.grow();
    const row = this.rows++;
    this.epoch[row] = epoch;
    this.codeM[row] = codeM;
    this.phaseCycles[row] = phaseCycles;
    this.lossOfLock[row] = hasPhase ? lossOfLock : 0;
    this.dopplerHz[row] = dopplerHz;
    this.strengthDbHz[row] = strengthDbHz;
  }

  /** Removes the last row if it belongs to the given epoch. */
  dropEpoch(epoch: number): void {
    if (this.rows > 0 && this.epoch[this.rows - 1] === epoch) this.rows--;
  }

  /** Copies the rows out and starts afresh; undefined when there are none. */
  take(): Track | undefined {
    const { rows } = this;
    if (rows === 0) return undefined;
    this.rows = 0;
    const track: Track = {
      satellite: this.satellite,
      signal: this.signal,
      epoch: this.epoch.slice(0, rows),
      codeM: this.codeM.slice(0, rows),
      phaseCycles: this.phaseCycles.slice(0, rows),
      lossOfLock: this.lossOfLock.slice(0, rows),
    };
    if (hasValue(this.dopplerHz, rows)) track.dopplerHz = this.dopplerHz.slice(0, rows);
    if (hasValue(this.strengthDbHz, rows)) track.strengthDbHz = this.strengthDbHz.slice(0, rows);
    return track;
  }

  private grow(): void {
    this.epoch = doubled(this.epoch);
    this.codeM = doubled(this.codeM);
    this.phaseCycles = doubled(this.phaseCycles);
    this.lossOfLock = doubled(this.lossOfLock);
    this.dopplerHz = doubled(this.dopplerHz);
    this.strengthDbHz = doubled(this.strengthDbHz);
  }
}

function hasValue(column: Float32Array | Float64Array, rows: number): boolean {
  for (let row = 0; row < rows; row++) if (!Number.isNaN(column[row])) return true;
  return false;
}

/** Turns epoch after epoch into columns, without allocating for each value. */
export class ObservationsBuilder {
  private epochs = 0;
  private origin: GpsTime = 0;
  private epochS = new Float64Array(FIRST_CAPACITY);
  /** The epochs whose tag is not later than the one before. */
  private restarts: number[] = [];
  private readonly tracks = new Map<string, TrackBuilder>();

  /** Epochs added since the last `take`. */
  get epochCount(): number {
    return this.epochs;
  }

  /**
   * Starts the epoch tagged `wholeSecond + afterS`, given in two parts to keep its 0.1 µs. Returns
   * false if the tag is not later than the last: `take` then sorts the epochs and counts each once.
   */
  addEpoch(wholeSecond: GpsTime, afterS = 0): boolean {
    if (this.epochs === 0) this.origin = Math.floor(wholeSecond);
    if (this.epochs === this.epochS.length) this.epochS = doubled(this.epochS);
    const tagS = wholeSecond - this.origin + afterS;
    const isLater = this.epochs === 0 || tagS > this.epochS[this.epochs - 1];
    if (!isLater) this.restarts.push(this.epochs);
    this.epochS[this.epochs++] = tagS;
    return isLater;
  }

  /** Forgets the latest epoch and its values, as when a file ends in the middle of it. */
  dropLastEpoch(): void {
    if (this.epochs === 0) return;
    this.epochs--;
    if (this.restarts.at(-1) === this.epochs) this.restarts.pop();
    for (const track of this.tracks.values()) track.dropEpoch(this.epochs);
  }

  track(satellite: SatelliteId, signal: SignalCode): TrackBuilder {
    const key = satellite + signal;
    let track = this.tracks.get(key);
    if (!track) this.tracks.set(key, (track = new TrackBuilder(satellite, signal, this)));
    return track;
  }

  /** Hands over everything added so far, and starts afresh with the same tracks. */
  take(): Observations {
    const tracks = [...this.tracks]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([, track]) => track.take() ?? []);
    const all = { origin: this.origin, epochS: this.epochS.slice(0, this.epochs), tracks };
    const bounds = [0, ...this.restarts, this.epochs];
    this.epochs = 0;
    this.restarts = [];
    const runs = bounds.slice(1).map((end, run) => sliceEpochs(all, bounds[run], end));
    return mergeObservations(runs);
  }
}
