import { addressOf, Doubles } from '../arrays';

/** Up to here, sorting by insertion is the fastest way. */
const SHORT_LIST = 48;

/** Noise would mislead the processor at every branch, so each value passes all the earlier ones. */
function sortShort(values: Doubles, count: i32): void {
  for (let next = 1; next < count; next++) {
    let carried = v128.load64_zero(addressOf(values, next));
    for (let place = 0; place < next; place++) {
      const other = v128.load64_zero(addressOf(values, place));
      v128.store64_lane(addressOf(values, place), f64x2.pmin(other, carried), 0);
      carried = f64x2.pmax(other, carried);
    }
    v128.store64_lane(addressOf(values, next), carried, 0);
  }
}

/** The median of the first `count` values, which are left sorted. NaN when there are none. */
export function medianInPlace(values: Doubles, count: i32): f64 {
  if (count === 0) return NaN;
  if (count <= SHORT_LIST) sortShort(values, count);
  else Float64Array.wrap(changetype<ArrayBuffer>(values), 0, count).sort();
  return (values[(count - 1) >> 1] + values[count >> 1]) / 2;
}
