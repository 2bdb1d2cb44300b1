/** The GPS week is broadcast modulo this. */
export const GPS_WEEK_CYCLE = 1024;

/** Of the values that a counter with the given period may stand for, the one nearest to `near`. */
export function nearestInPeriod(reading: number, period: number, near: number): number {
  return reading + period * Math.round((near - reading) / period);
}

export function modulo(value: number, period: number): number {
  return value - period * Math.floor(value / period);
}
