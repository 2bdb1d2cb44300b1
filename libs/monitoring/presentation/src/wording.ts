import { formatGpsTime, HOUR_S, type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { Mode } from '@groundshift/solutions';
import type { Analysis, Component, Step } from '@groundshift/time-series';

/** Stands where there is no value. */
export const ABSENT = '–';

export const AXES: readonly { component: Component; label: string }[] = [
  { component: 'east', label: 'East' },
  { component: 'north', label: 'North' },
  { component: 'up', label: 'Up' },
];

export const MODE_LABELS: Record<Mode, string> = {
  direct: 'L1 direct',
  corrected: 'L1 corrected',
  dual: 'Dual frequency',
};

export const METHOD_LABELS: Record<NonNullable<Analysis['method']>, string> = {
  midas: 'MIDAS',
  'robust-trend': 'Robust trend',
};

export const STEP_SOURCE_LABELS: Record<Step['source'], string> = {
  equipment: 'Equipment change',
  user: 'Entered',
  detected: 'Detected',
};

/** With a true minus sign, and none on a value that rounds to zero. */
export function decimal(value: number | null | undefined, digits = 1): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return ABSENT;
  const magnitude = Math.abs(value).toFixed(digits);
  return value < 0 && Number(magnitude) > 0 ? `−${magnitude}` : magnitude;
}

export function signed(value: number | null | undefined, digits = 1): string {
  const text = decimal(value, digits);
  return Number(text) > 0 ? `+${text}` : text;
}

/** Only a whole share reads 100%. */
export function percent(share: number | null | undefined): string {
  if (share === null || share === undefined || !Number.isFinite(share)) return ABSENT;
  return `${decimal(share < 1 ? Math.min(share * 100, 99) : share * 100, 0)}%`;
}

export function distance(lengthM: number): string {
  return lengthM < 1000 ? `${decimal(lengthM, 0)} m` : `${Number((lengthM / 1000).toFixed(1))} km`;
}

/** `2021-01-01 06:00` from an ISO time, and the date alone at midnight. */
export function moment(time: string | GpsTime): string {
  const iso = typeof time === 'string' ? time : formatGpsTime(time);
  const [date, clock] = [iso.slice(0, 10), iso.slice(11, 16)];
  return clock === '' || clock === '00:00' ? date : `${date} ${clock}`;
}

/** Whole days are named by the first and the last of them. */
export function period({ start, end }: TimeSpan): string {
  const [from, to] = [moment(start), moment(end)];
  if (from.includes(':') || to.includes(':')) return `${from} to ${to}`;
  const lastDay = moment(end - 24 * HOUR_S);
  return lastDay === from ? from : `${from} to ${lastDay}`;
}
