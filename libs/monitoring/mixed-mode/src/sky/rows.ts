import type { Ecef, GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import { bisectLeft } from 'd3-array';

/** One satellite on one channel. */
export interface Slot {
  satellite: SatelliteId;
  channel: number;
  /** Of a GLONASS satellite, whose wavelength follows from it. */
  frequencyNumber?: number;
}

/** A span in which a satellite has an orbit and stands above the mask. */
export type Pass = Slot & TimeSpan;

/** Which satellites a network uses, and when. */
export interface SkyLayout {
  centre: Ecef;
  /** Whole seconds, ascending. */
  epochs: GpsTime[];
  /** Sorted by channel, then satellite, then time. */
  passes: Pass[];
}

/**
 * A row for each epoch, channel and satellite, in that order. Every station's values are columns over
 * these rows, so that a difference between stations is a subtraction. The rows of one epoch and channel
 * share a receiver clock, and are called a group.
 */
export interface Rows extends SkyLayout {
  slots: Slot[];
  /** The slots' channels and the epochs again, as the kernels take them. */
  channelOfSlot: Int32Array;
  epochTime: Float64Array;
  rowCount: number;
  slotOfRow: Uint16Array;
  /** At `slot · epochs.length + epoch`; -1 where there is none. */
  rowAt: Int32Array;
  /** The first row of each epoch, then `rowCount`. */
  epochStart: Int32Array;
  /** The first row of each group, then `rowCount`. */
  groupStart: Int32Array;
  groupTime: Float64Array;
}

export function indexRows({ centre, epochs, passes }: SkyLayout): Rows {
  const slots: Slot[] = [];
  const spans = passes.map(({ satellite, channel, frequencyNumber, start, end }) => {
    const last = slots.at(-1);
    if (last?.satellite !== satellite || last.channel !== channel) {
      slots.push({ satellite, channel, frequencyNumber });
    }
    const at = (slots.length - 1) * epochs.length;
    return [at + bisectLeft(epochs, start), at + bisectLeft(epochs, end)];
  });
  const rowAt = new Int32Array(slots.length * epochs.length).fill(-1);
  for (const [first, end] of spans) rowAt.fill(0, first, end);

  const slotOfRow = new Uint16Array(spans.reduce((sum, [first, end]) => sum + end - first, 0));
  const epochStart = new Int32Array(epochs.length + 1);
  const groupStart: number[] = [];
  const groupTime: GpsTime[] = [];
  let row = 0;
  for (let epoch = 0; epoch < epochs.length; epoch++) {
    let channel = -1;
    for (let slot = 0; slot < slots.length; slot++) {
      if (rowAt[slot * epochs.length + epoch] < 0) continue;
      if (slots[slot].channel !== channel) {
        channel = slots[slot].channel;
        groupStart.push(row);
        groupTime.push(epochs[epoch]);
      }
      rowAt[slot * epochs.length + epoch] = row;
      slotOfRow[row++] = slot;
    }
    epochStart[epoch + 1] = row;
  }
  return {
    centre,
    epochs,
    passes,
    slots,
    channelOfSlot: new Int32Array(slots.map(({ channel }) => channel)),
    epochTime: new Float64Array(epochs),
    rowCount: row,
    slotOfRow,
    rowAt,
    epochStart,
    groupStart: Int32Array.from([...groupStart, row]),
    groupTime: Float64Array.from(groupTime),
  };
}

/** The rows from `first` up to but excluding `end`. */
export interface RowRange {
  first: number;
  end: number;
}

export function rowsWithin({ epochs, epochStart }: Rows, { start, end }: TimeSpan): RowRange {
  return { first: epochStart[bisectLeft(epochs, start)], end: epochStart[bisectLeft(epochs, end)] };
}

/** The layout whose rows are `rowsWithin` the span. */
export function cropLayout({ centre, epochs, passes }: SkyLayout, span: TimeSpan): SkyLayout {
  return {
    centre,
    epochs: epochs.filter((time) => time >= span.start && time < span.end),
    passes: passes
      .map((pass) => ({
        ...pass,
        start: Math.max(pass.start, span.start),
        end: Math.min(pass.end, span.end),
      }))
      .filter(({ start, end }) => start < end),
  };
}

export function channelOfRow({ channelOfSlot, slotOfRow }: Rows, row: number): number {
  return channelOfSlot[slotOfRow[row]];
}

export function countPresent(values: Float64Array, { first, end }: RowRange): number {
  let count = 0;
  for (let row = first; row < end; row++) if (!Number.isNaN(values[row])) count++;
  return count;
}
