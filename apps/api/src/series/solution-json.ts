import type { Page } from '@groundshift/contracts';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { StoredSolution } from '@groundshift/store';
import { JsonBytes } from '../http/json-bytes';
import { SOLUTION_FIELDS } from './solution-view';

const USUAL_ITEM_BYTES = 420;
const NOTHING: Uint8Array = Buffer.alloc(0);

/** Ten years of hours. */
const KEPT_TIMES = 90_000;
const timeTexts = new Map<GpsTime, Uint8Array>();

/** All series share their sessions' bounds, and writing them out takes as long as all the numbers. */
function timeText(time: GpsTime): Uint8Array {
  let text = timeTexts.get(time);
  if (!text) {
    if (timeTexts.size >= KEPT_TIMES) timeTexts.clear();
    timeTexts.set(time, (text = new TextEncoder().encode(`"${formatGpsTime(time)}"`)));
  }
  return text;
}

interface Column {
  field: (typeof SOLUTION_FIELDS)[number][1];
  key: Buffer;
  last: unknown;
  encoded: Uint8Array;
}

/** The bytes of `JSON.stringify` on a page of `solutionView`s, in a fraction of its time. */
export function solutionPageJson(station: string, { items, next }: Page<StoredSolution>): Buffer {
  const json = new JsonBytes(USUAL_ITEM_BYTES * items.length).ascii('{"items":[');
  const opening = Buffer.from(`{"station":${JSON.stringify(station)}`);
  // A text seldom differs from that of the item before, so each field keeps its last one encoded.
  const columns: Column[] = SOLUTION_FIELDS.map(([name, field]) => ({
    field,
    key: Buffer.from(`,"${name}":`),
    last: undefined,
    encoded: NOTHING,
  }));
  for (let index = 0; index < items.length; index++) {
    const solution = items[index];
    if (index > 0) json.ascii(',');
    json.raw(opening);
    for (const column of columns) {
      const { field, key } = column;
      if (field.kind === 'number') {
        json.raw(key).rounded(field.read(solution), field.decimals);
      } else if (field.kind === 'time') {
        json.raw(key).raw(timeText(field.read(solution)));
      } else {
        const value = field.read(solution);
        if (value !== column.last) {
          column.last = value;
          column.encoded =
            value === undefined
              ? NOTHING
              : Buffer.concat([key, Buffer.from(JSON.stringify(value))]);
        }
        json.raw(column.encoded);
      }
    }
    json.ascii('}');
  }
  return json.raw(Buffer.from(`],"next":${JSON.stringify(next)}}`)).done();
}
