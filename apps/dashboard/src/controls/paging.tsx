import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

/** Keeps a page quick to draw and to tab through, however large the network. */
const ROWS_PER_PAGE = 50;
/** Fewer rows are taken in at a glance. */
const LEAST_ROWS_TO_SEARCH = 12;

export interface Paging<Row> {
  shown: Row[];
  /** Goes above the rows. */
  search: VNode | false;
  /** Goes below them. */
  pager: VNode | false;
}

/** Cuts rows into pages. Given each row's text, it also offers a search. */
export function usePaging<Row>(rows: Row[], textOf?: (row: Row) => string): Paging<Row> {
  const [wanted, setWanted] = useState('');
  const [chosenPage, setPage] = useState(0);
  const needle = wanted.trim().toLowerCase();
  const found = textOf ? rows.filter((row) => textOf(row).toLowerCase().includes(needle)) : rows;
  const lastPage = Math.max(0, Math.ceil(found.length / ROWS_PER_PAGE) - 1);
  const page = Math.min(chosenPage, lastPage);
  const first = page * ROWS_PER_PAGE;
  const shown = found.slice(first, first + ROWS_PER_PAGE);
  const search = textOf !== undefined && (rows.length >= LEAST_ROWS_TO_SEARCH || wanted !== '') && (
    <input
      class="search"
      type="search"
      aria-label="Search"
      placeholder="Search"
      value={wanted}
      onInput={({ currentTarget }) => {
        setWanted(currentTarget.value);
        setPage(0);
      }}
    />
  );
  if (found.length === 0 && needle !== '') {
    return { shown, search, pager: <p class="nothing">Nothing matches “{wanted}”.</p> };
  }
  const pager = lastPage > 0 && (
    <div class="actions pager">
      <span class="muted" role="status">
        {first + 1}–{first + shown.length} of {found.length}
      </span>
      <button disabled={page === 0} onClick={() => setPage(page - 1)}>
        Previous
      </button>
      <button disabled={page === lastPage} onClick={() => setPage(page + 1)}>
        Next
      </button>
    </div>
  );
  return { shown, search, pager };
}
