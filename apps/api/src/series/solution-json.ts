import type { Page } from '@groundshift/contracts';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { StoredSolution } from '@groundshift/store';
import { JsonBytes } from '../http/json-bytes';
import { METRE_DECIMALS, MILLIMETRE_DECIMALS, SHARE_DECIMALS } from './solution-view';

const USUAL_ITEM_BYTES = 420;

const key = (name: string): Buffer => Buffer.from(`,"${name}":`);
const END = Buffer.from('","end":"');
const [Y, Z, SHARE] = ['y_m', 'z_m', 'fixed_share'].map(key);
const [EAST, NORTH, UP] = ['east_mm', 'north_mm', 'up_mm'].map(key);
const [SIGMA_EAST, SIGMA_NORTH, SIGMA_UP] = ['east', 'north', 'up'].map((axis) =>
  key(`sigma_${axis}_mm`),
);

/** Ten years of hours. */
const KEPT_TIMES = 90_000;
const timeTexts = new Map<GpsTime, Uint8Array>();

/** All series share their sessions' bounds, and writing them out takes as long as all the numbers. */
function timeText(time: GpsTime): Uint8Array {
  let text = timeTexts.get(time);
  if (!text) {
    if (timeTexts.size >= KEPT_TIMES) timeTexts.clear();
    timeTexts.set(time, (text = new TextEncoder().encode(formatGpsTime(time))));
  }
  return text;
}

/** The two runs of an item that seldom differ from those of the item before. */
function wordsOf({ mode, status, references, note }: StoredSolution): Buffer[] {
  const remarks = `,"references":${JSON.stringify(references)},"note":${JSON.stringify(note)}`;
  return [`","mode":"${mode}","status":"${status}","x_m":`, `${remarks},"revision":`].map((text) =>
    Buffer.from(text),
  );
}

function haveSameWords(a: StoredSolution, b: StoredSolution): boolean {
  return (
    a.mode === b.mode && a.status === b.status && a.references === b.references && a.note === b.note
  );
}

/** The bytes of `JSON.stringify` on a page of `solutionView`s, in a fraction of its time. */
export function solutionPageJson(station: string, { items, next }: Page<StoredSolution>): Buffer {
  const json = new JsonBytes(USUAL_ITEM_BYTES * items.length).ascii('{"items":[');
  const opening = Buffer.from(`{"station":${JSON.stringify(station)},"start":"`);
  let previous: StoredSolution | undefined;
  let words: Buffer[] = [];
  for (const solution of items) {
    const { position, offsetMm, sigmaMm } = solution;
    if (!previous || !haveSameWords(previous, solution)) words = wordsOf(solution);
    if (previous) json.ascii(',');
    json.raw(opening).raw(timeText(solution.start)).raw(END).raw(timeText(solution.end));
    json.raw(words[0]).rounded(position?.[0], METRE_DECIMALS);
    json.raw(Y).rounded(position?.[1], METRE_DECIMALS);
    json.raw(Z).rounded(position?.[2], METRE_DECIMALS);
    json.raw(EAST).rounded(offsetMm?.east, MILLIMETRE_DECIMALS);
    json.raw(NORTH).rounded(offsetMm?.north, MILLIMETRE_DECIMALS);
    json.raw(UP).rounded(offsetMm?.up, MILLIMETRE_DECIMALS);
    json.raw(SIGMA_EAST).rounded(sigmaMm?.east, MILLIMETRE_DECIMALS);
    json.raw(SIGMA_NORTH).rounded(sigmaMm?.north, MILLIMETRE_DECIMALS);
    json.raw(SIGMA_UP).rounded(sigmaMm?.up, MILLIMETRE_DECIMALS);
    json.raw(SHARE).rounded(solution.fixedShare, SHARE_DECIMALS);
    json.raw(words[1]).rounded(solution.revision, 0).ascii('}');
    previous = solution;
  }
  return json.raw(Buffer.from(`],"next":${JSON.stringify(next)}}`)).done();
}
