import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import { bisectLeft } from 'd3-array';

export const LOAD_KINDS = [
  'reservoir',
  'rainfall',
  'temperature',
  'pore-pressure',
  'other',
] as const;
export type LoadKind = (typeof LOAD_KINDS)[number];

/** Something that drives a structure, as readings that ascend in time. */
export interface Load {
  name: string;
  kind: LoadKind;
  unit: string;
  time: Float64Array;
  /** For rainfall, the amount since the reading before. */
  value: Float64Array;
}

/** Reservoirs are often read weekly. Across a longer gap a load is not known. */
const LONGEST_GAP_S = 15 * DAY_S;
/** The last reading stands for so long, since loads arrive later than solutions. */
const LONGEST_HOLD_S = 2 * DAY_S;

/** NaN where it is not known. */
export function loadAt({ time, value }: Pick<Load, 'time' | 'value'>, moment: GpsTime): number {
  const next = bisectLeft(time, moment);
  if (next === time.length)
    return moment - time[next - 1] <= LONGEST_HOLD_S ? value[next - 1] : NaN;
  if (next === 0) return time[0] - moment <= DAY_S / 2 ? value[0] : NaN;
  const gapS = time[next] - time[next - 1];
  if (gapS > LONGEST_GAP_S && time[next] !== moment) return NaN;
  return value[next] + ((value[next - 1] - value[next]) * (time[next] - moment)) / gapS;
}

/** What the ground or the concrete still feels of earlier readings: a fading sum of rain, or else a fading mean. */
export function remembered(
  { kind, time, value }: Load,
  memoryS: number,
): Pick<Load, 'time' | 'value'> {
  let state = kind === 'rainfall' ? 0 : value[0];
  const faded = value.map((reading, i) => {
    const kept = i === 0 ? 0 : Math.exp((time[i - 1] - time[i]) / memoryS);
    state = kept * state + (kind === 'rainfall' ? reading : (1 - kept) * reading);
    return state;
  });
  return { time, value: faded };
}

/** A gauge that counts up, and is reset now and then, as the amounts between its readings. */
export function amountsOf(totals: readonly number[]): number[] {
  return totals.map((total, i) => {
    const amount = i === 0 ? 0 : total - totals[i - 1];
    // A small fall is the gauge's jitter, and a large one its reset.
    return amount >= 0 ? Number(amount.toPrecision(10)) : total < totals[i - 1] / 2 ? total : 0;
  });
}
