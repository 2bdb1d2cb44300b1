/** Up to here, sorting by insertion beats the built-in sort, whose call costs more than the work. */
const SHORT_LIST = 48;

/** The median of the first `count` values, which are left sorted. NaN when there are none. */
export function medianInPlace(values: Float64Array, count: number = values.length): number {
  if (count === 0) return NaN;
  if (count > SHORT_LIST) values.subarray(0, count).sort();
  else {
    for (let next = 1; next < count; next++) {
      const value = values[next];
      let place = next;
      for (; place > 0 && values[place - 1] > value; place--) values[place] = values[place - 1];
      values[place] = value;
    }
  }
  return (values[(count - 1) >> 1] + values[count >> 1]) / 2;
}

export function median(values: ArrayLike<number>): number {
  return medianInPlace(Float64Array.from(values));
}
