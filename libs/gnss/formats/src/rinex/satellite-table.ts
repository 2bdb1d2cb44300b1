import { bisectLeft } from 'd3-array';
import { kernels } from '@groundshift/kernels';
import { HALF_CYCLE, LOCK_LOST, type SatelliteId, type Track } from '@groundshift/observations';
import { isGnssSystem } from '../satellite-names';
import { ALL, type RecordFormat } from './observation-header';
import { isMeasurement, type SignalColumns, signalColumns } from './observation-types';
import { assignSharedCarrier } from './shared-carrier';

/** An hour at 30 s fits, and the half day that a satellite may be in view after one growth. */
const FIRST_CAPACITY_ROWS = 128;
const FIRST_GROWTH = 10;
/** A day at 15 s. Larger pieces of faster data would only leave more garbage in every thread. */
export const MAX_PIECE_EPOCHS = 5760;
const THOUSANDTHS = 1000;
const LOSS_OF_LOCK_BITS = 7;

type WantedSignal = Parameters<typeof kernels.tracksOfTable>[1][number];
type TrackColumns = ReturnType<typeof kernels.tracksOfTable>[number];

/** Some whole rows of a table. */
interface TableRows {
  epoch: Uint32Array;
  values: Float64Array;
  lossOfLock: Uint8Array;
}

/** One satellite's records as the file lays them out: a row an epoch, a column a type. */
export class SatelliteTable {
  /** In thousandths, as written. Zero is missing, whether the field was blank or `0.000`. */
  values: Float64Array;
  lossOfLock: Uint8Array;
  readonly width: number;
  readonly signals: SignalColumns[];
  private epoch = new Uint32Array(FIRST_CAPACITY_ROWS);
  private rows = 0;
  private readonly system: string;

  constructor(
    readonly satellite: SatelliteId,
    readonly types: string[],
    private readonly format: RecordFormat,
  ) {
    this.system = satellite[0];
    this.width = types.length;
    this.signals = isGnssSystem(this.system) ? signalColumns(types, this.system) : [];
    this.values = new Float64Array(FIRST_CAPACITY_ROWS * this.width);
    this.lossOfLock = new Uint8Array(FIRST_CAPACITY_ROWS * this.width);
  }

  hasRowAt(epoch: number): boolean {
    return this.rows > 0 && this.epoch[this.rows - 1] === epoch;
  }

  /** Returns where the row starts in `values` and `lossOfLock`. The caller fills all of it. */
  addRow(epoch: number): number {
    if (this.rows === this.epoch.length) this.grow();
    this.epoch[this.rows] = epoch;
    return this.rows++ * this.width;
  }

  /** Adds those of some rows that lie in their first `epochCount` epochs, which count from `firstEpoch`. */
  addRows({ epoch, values, lossOfLock }: TableRows, firstEpoch: number, epochCount: number): void {
    const { rows, width } = this;
    const count = bisectLeft(epoch, epochCount);
    while (rows + count > this.epoch.length) this.grow();
    for (let row = 0; row < count; row++) this.epoch[rows + row] = firstEpoch + epoch[row];
    this.values.set(values.subarray(0, count * width), rows * width);
    this.lossOfLock.set(lossOfLock.subarray(0, count * width), rows * width);
    this.rows += count;
  }

  dropRowAt(epoch: number): void {
    if (this.hasRowAt(epoch)) this.rows--;
  }

  /** Whether the row before the last has no value from a column on. */
  wasBlankFrom(column: number): boolean {
    const end = (this.rows - 1) * this.width;
    return this.values.subarray(end - this.width + column, end).every((value) => value === 0);
  }

  markLockLostAt(epoch: number): void {
    if (!this.hasRowAt(epoch)) return;
    const end = this.rows * this.width;
    for (let at = end - this.width; at < end; at++) this.lossOfLock[at] |= LOCK_LOST;
  }

  /** The measurements that `takeTracks` has no signal for, and would pass over. */
  unknownTypesWithValues(): string[] {
    if (!isGnssSystem(this.system)) return [];
    const known = this.signals.flatMap(({ code, phase, doppler, strength, spares }) =>
      [code, phase, doppler, strength].concat(spares.map(({ from }) => from)),
    );
    return this.types.filter(
      (type, column) => !known.includes(column) && isMeasurement(type) && this.hasValues(column),
    );
  }

  private hasValues(column: number): boolean {
    const { values, width } = this;
    for (let at = column; at < this.rows * width; at += width) if (values[at] !== 0) return true;
    return false;
  }

  /** Empties the table into a track for each signal that has any value. */
  takeTracks(): Track[] {
    if (this.rows === 0) {
      // At 1 Hz, most satellites are out of view in any one piece.
      if (this.epoch.length > FIRST_CAPACITY_ROWS) this.resize(FIRST_CAPACITY_ROWS);
      return [];
    }
    const { rows, width, signals } = this;
    for (const { from, to } of signals.flatMap(({ spares }) => spares)) this.fillBlanks(from, to);
    const records = {
      epoch: this.epoch.subarray(0, rows),
      width,
      values: this.values.subarray(0, rows * width),
      lossOfLock: this.lossOfLock.subarray(0, rows * width),
      divisors: this.types.map((type) => THOUSANDTHS * this.scaleFactor(type)),
    };
    const tracks = kernels
      .tracksOfTable(
        records,
        signals.map((columns) => this.withFlags(columns)),
      )
      .map((columns, at) => this.track(signals[at], columns));
    this.rows = 0;
    if (this.format.version < 3) this.assignSharedCarriers(tracks);
    return tracks.filter((track) => track !== undefined);
  }

  /** `tracks` has a place for each of `signals`. */
  private assignSharedCarriers(tracks: (Track | undefined)[]): void {
    this.signals.forEach(({ signal, phase, doppler, strength }, other) => {
      if (Math.max(phase, doppler, strength) >= 0) return;
      const usual = this.signals.findIndex((of) => of.signal[0] === signal[0] && of.phase >= 0);
      if (!tracks[usual] || !tracks[other]) return;
      [tracks[usual], tracks[other]] = assignSharedCarrier(tracks[usual], tracks[other]);
    });
  }

  private track({ signal }: SignalColumns, columns: TrackColumns): Track | undefined {
    const { epoch, codeM, phaseCycles, lossOfLock, dopplerHz, strengthDbHz } = columns;
    if (epoch.length === 0) return undefined;
    const track: Track = {
      satellite: this.satellite,
      signal,
      epoch,
      codeM,
      phaseCycles,
      lossOfLock,
    };
    const frequencyNumber = this.format.frequencyNumbers[this.satellite];
    if (frequencyNumber !== undefined) track.frequencyNumber = frequencyNumber;
    if (dopplerHz) track.dopplerHz = dopplerHz;
    if (strengthDbHz) track.strengthDbHz = strengthDbHz;
    return track;
  }

  private fillBlanks(from: number, to: number): void {
    const { values, lossOfLock, types, width } = this;
    const rescale = this.scaleFactor(types[to]) / this.scaleFactor(types[from]);
    for (let at = 0; at < this.rows * width; at += width) {
      if (values[at + to] !== 0) continue;
      values[at + to] = values[at + from] * rescale;
      lossOfLock[at + to] = lossOfLock[at + from];
    }
  }

  private scaleFactor(type: string): number {
    const factors = this.format.scaleFactors;
    const key = this.format.version < 3 ? ALL : this.system;
    return factors[key + type] ?? factors[key + ALL] ?? 1;
  }

  /**
   * Gives the loss-of-lock digits the meanings of RINEX 3. In RINEX 2, bit 1 reverses the wavelength factor, and
   * bit 2 only says that the P code is encrypted (RINEX 2.11, table A2).
   */
  private withFlags({ signal, code, phase, doppler, strength }: SignalColumns): WantedSignal {
    const keptFlags = this.format.version < 3 ? LOCK_LOST | HALF_CYCLE : LOSS_OF_LOCK_BITS;
    const reversedFlags = this.countsHalfCycles(Number(signal[0])) ? HALF_CYCLE : 0;
    return { code, phase, doppler, strength, keptFlags, reversedFlags };
  }

  private countsHalfCycles(band: number): boolean {
    const { version, wavelengthFactors } = this.format;
    const factors = wavelengthFactors[this.satellite] ?? wavelengthFactors[ALL];
    return version < 3 && this.system === 'G' && factors?.[band - 1] === 2;
  }

  private grow(): void {
    const { length } = this.epoch;
    const larger = length * (length === FIRST_CAPACITY_ROWS ? FIRST_GROWTH : 2);
    this.resize(length < MAX_PIECE_EPOCHS ? Math.min(larger, MAX_PIECE_EPOCHS) : larger);
  }

  private resize(capacity: number): void {
    const { epoch, values, lossOfLock, rows, width } = this;
    this.epoch = new Uint32Array(capacity);
    this.values = new Float64Array(capacity * width);
    this.lossOfLock = new Uint8Array(capacity * width);
    this.epoch.set(epoch.subarray(0, rows));
    this.values.set(values.subarray(0, rows * width));
    this.lossOfLock.set(lossOfLock.subarray(0, rows * width));
  }
}
