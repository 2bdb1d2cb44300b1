import { InputError } from '@groundshift/diagnostics';
import { LOCK_LOST, type SatelliteId, type Track } from '@groundshift/observations';
import type { AsciiBuffer } from './ascii-buffer';
import type { Measurement, ObservationLayout } from './observation-layout';

/** F14.3 holds ten digits, or a sign and nine. */
const LARGEST_VALUE = 9_999_999_999.999;
const SMALLEST_VALUE = -999_999_999.999;
/** The specification folds a phase that overflows by this many cycles, and flags where it does. */
const PHASE_FOLD_CYCLES = 1e9;

type Values = Float64Array | Float32Array;

/** The measurements of a track that have any value, in the usual order. */
export function measurementsOf(track: Track): [Measurement, Values][] {
  const all: [Measurement, Values | undefined][] = [
    ['C', track.codeM],
    ['L', track.phaseCycles],
    ['D', track.dopplerHz],
    ['S', track.strengthDbHz],
  ];
  return all.filter(
    (entry): entry is [Measurement, Values] =>
      entry[1]?.some((value) => !Number.isNaN(value)) ?? false,
  );
}

/** A track, and how far it has been written. */
interface Cursor {
  track: Track;
  row: number;
}

interface Column {
  cursor: Cursor;
  values: Values;
  type: string;
  isPhase: boolean;
}

/** Writes one satellite's record at each epoch of a piece, in ascending order. */
export class SatelliteRecords {
  private readonly cursors: Cursor[];
  private readonly columns: (Column | undefined)[];

  constructor(
    readonly satellite: SatelliteId,
    tracks: Track[],
    types: string[],
    private readonly layout: ObservationLayout,
    /** Cycles folded out of each overflowing phase; it outlives the piece. */
    private readonly folds: Map<string, number>,
  ) {
    this.cursors = tracks.map((track) => ({ track, row: 0 }));
    this.columns = types.map(() => undefined);
    for (const cursor of this.cursors) {
      for (const [measurement, values] of measurementsOf(cursor.track)) {
        const type = layout.typeOf(measurement, cursor.track);
        const at = types.indexOf(type);
        if (this.columns[at]) {
          const reason = `${satellite} has two signals for the RINEX 2 type ${type}; use RINEX 3`;
          throw new InputError('not-in-rinex-2', reason);
        }
        this.columns[at] = { cursor, values, type, isPhase: measurement === 'L' };
      }
    }
  }

  isSeenAt(epoch: number): boolean {
    for (const { track, row } of this.cursors) {
      if (row < track.epoch.length && track.epoch[row] === epoch) return true;
    }
    return false;
  }

  write(epoch: number, buffer: AsciiBuffer): void {
    const { columns, layout } = this;
    if (layout.namesSatellites) buffer.text(this.satellite);
    let onLine = 0;
    for (const column of columns) {
      if (onLine++ === layout.fieldsPerLine) {
        buffer.endLine();
        onLine = 1;
      }
      if (column && column.cursor.track.epoch[column.cursor.row] === epoch) {
        this.writeValue(column, buffer);
      } else {
        buffer.observation(NaN, 0);
      }
    }
    buffer.endLine();
    for (const cursor of this.cursors) {
      if (cursor.track.epoch[cursor.row] === epoch) cursor.row++;
    }
  }

  private writeValue({ cursor, values, type, isPhase }: Column, buffer: AsciiBuffer): void {
    const value = values[cursor.row];
    const lossOfLock = isPhase ? cursor.track.lossOfLock[cursor.row] : 0;
    const overflows = value > LARGEST_VALUE || value < SMALLEST_VALUE;
    if (Number.isNaN(value) || (!overflows && (!isPhase || this.folds.size === 0))) {
      buffer.observation(value, lossOfLock);
    } else if (isPhase && Number.isFinite(value)) {
      const fold = overflows ? Math.floor(value / PHASE_FOLD_CYCLES) * PHASE_FOLD_CYCLES : 0;
      const refolded = fold !== (this.folds.get(this.satellite + type) ?? 0);
      if (refolded) this.folds.set(this.satellite + type, fold);
      buffer.observation(value - fold, refolded ? lossOfLock | LOCK_LOST : lossOfLock);
    } else {
      const reason = `${type} of ${this.satellite} is ${value}, which RINEX has no room for`;
      throw new InputError('value-too-large', reason);
    }
  }
}
