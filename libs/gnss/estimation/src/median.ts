/** Up to here, sorting by insertion beats the built-in sort, whose call costs more than the work. */
const SHORT_LIST = 48;

/** NaN when there are no values. */
export function median(of: ArrayLike<number>): number {
  const values = new Float64Array(of);
  const count = values.length;
  if (count === 0) return NaN;
  if (count > SHORT_LIST) values.sort();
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
