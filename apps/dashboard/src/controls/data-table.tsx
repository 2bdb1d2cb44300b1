import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { usePaging } from './paging';

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => ComponentChildren;
  /** Makes the column sortable. Rows without a value come last either way. */
  sortBy?: (row: Row) => string | number | null | undefined;
  /** `number` is set flush right, `prose` wraps, and `buttons` hides its heading. */
  kind?: 'number' | 'prose' | 'buttons';
}

interface Order {
  heading: string;
  sign: 1 | -1;
}

/** Puts P2 before P10. */
export const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

function sorted<Row>(rows: Row[], columns: Column<Row>[], order: Order | undefined): Row[] {
  const sortBy = columns.find(({ heading }) => heading === order?.heading)?.sortBy;
  if (!order || !sortBy) return rows;
  return rows.toSorted((first, second) => {
    const [a, b] = [sortBy(first) ?? null, sortBy(second) ?? null];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    if (typeof a === 'number' && typeof b === 'number') return order.sign * (a - b);
    return order.sign * NATURAL_ORDER.compare(String(a), String(b));
  });
}

interface HeadingProps {
  column: Pick<Column<never>, 'heading' | 'kind' | 'sortBy'>;
  order: Order | undefined;
  setOrder: (order: Order) => void;
}

function Heading({ column: { heading, kind, sortBy }, order, setOrder }: HeadingProps): VNode {
  const sign = order?.heading === heading ? order.sign : undefined;
  return (
    <th scope="col" class={kind} aria-sort={sign && (sign > 0 ? 'ascending' : 'descending')}>
      {sortBy ? (
        <button onClick={() => setOrder({ heading, sign: sign === 1 ? -1 : 1 })}>{heading}</button>
      ) : (
        <span class={kind === 'buttons' ? 'unseen' : undefined}>{heading}</span>
      )}
    </th>
  );
}

interface DataTableProps<Row> {
  /** Names the table for screen readers. */
  label: string;
  /** In the order that is shown until a column is chosen. */
  rows: Row[];
  /** The first heads its row. */
  columns: Column<Row>[];
  keyOf: (row: Row) => string;
  /** The text that a search looks through. Without it there is no search. */
  textOf?: (row: Row) => string;
  /** For a list that the server pages. */
  unpaged?: boolean;
}

/** At phone width each row becomes a block, with the headings beside its cells. */
export function DataTable<Row>(props: DataTableProps<Row>): VNode {
  const { label, rows, columns, keyOf, textOf, unpaged } = props;
  const [order, setOrder] = useState<Order>();
  const ordered = sorted(rows, columns, order);
  const { shown, search, pager } = usePaging(ordered, textOf);
  return (
    <>
      {search}
      <div class="scroll" role="region" aria-label={`${label} table`} tabIndex={0}>
        <table class="data">
          <thead>
            <tr>
              {columns.map((column) => (
                <Heading {...{ column, order, setOrder }} />
              ))}
            </tr>
          </thead>
          <tbody>
            {(unpaged ? ordered : shown).map((row) => (
              <tr key={keyOf(row)}>
                <th scope="row" class={columns[0].kind}>
                  {columns[0].cell(row)}
                </th>
                {columns.slice(1).map(({ heading, cell, kind }) => (
                  <td class={kind} data-heading={heading}>
                    {cell(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {!unpaged && pager}
    </>
  );
}
