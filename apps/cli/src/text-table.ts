import Table from 'cli-table3';

/** The first `textColumns` are aligned left. */
export function textTable(head: string[], rows: string[][], textColumns: number): string {
  const drawn = new Table({
    head,
    colAligns: head.map((_, column) => (column < textColumns ? 'left' : 'right')),
    style: { head: [], border: [], compact: true },
  });
  drawn.push(...rows);
  return drawn.toString();
}
