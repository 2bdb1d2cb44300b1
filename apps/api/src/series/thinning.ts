/**
 * The indices of at most `most` rows, ascending: the first, the last, and each column's least and
 * greatest in every stretch between. A step or a spike survives, where averaging would blur it.
 */
export function thinnedIndices(columns: ArrayLike<number>[], most: number): number[] {
  const count = columns[0].length;
  if (count <= most) return Array.from({ length: count }, (_, index) => index);
  const kept = new Set([0, count - 1]);
  const stretches = Math.floor((most - kept.size) / (2 * columns.length));
  for (let stretch = 0; stretch < stretches; stretch++) {
    const start = Math.floor((stretch * count) / stretches);
    const end = Math.floor(((stretch + 1) * count) / stretches);
    for (const column of columns) {
      let [least, greatest] = [start, start];
      for (let index = start + 1; index < end; index++) {
        if (column[index] < column[least]) least = index;
        if (column[index] > column[greatest]) greatest = index;
      }
      kept.add(least).add(greatest);
    }
  }
  return [...kept].sort((a, b) => a - b);
}
