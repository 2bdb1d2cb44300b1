import type { Ecef, GpsTime } from '@groundshift/geodesy';
import { type Mode, MODES, type SolutionStatus } from '@groundshift/solutions';
import { offsetsFrom, type SeriesOrigin, type ByComponent } from '@groundshift/time-series';

/** A rejected one has no position, offset, sigma or correlation. */
export interface StoredSolution {
  start: GpsTime;
  end: GpsTime;
  mode: Mode;
  status: SolutionStatus;
  revision: number;
  position?: Ecef;
  /** From the series' origin. */
  offsetMm?: ByComponent;
  sigmaMm?: ByComponent;
  /** East-north, east-up and north-up. */
  correlation?: readonly [number, number, number];
  fixedShare: number;
  references: string[];
  note: string;
}

/**
 * The database's `pack_solution` writes, big-endian: the first two letters of the mode and of the status,
 * the revision, twelve doubles, the JSON text `[references, note]` and a zero byte.
 */
const STATUS_AT = 2;
const REVISION_AT = 4;
const DOUBLES_AT = 8;
const TEXT_AT = DOUBLES_AT + 12 * Float64Array.BYTES_PER_ELEMENT;

function byInitials<Word extends string>(words: readonly Word[]): Record<number, Word> {
  return Object.fromEntries(words.map((word) => [Buffer.from(word).readUInt16BE(), word]));
}

const MODE_OF = byInitials(MODES);
const STATUS_OF = byInitials<SolutionStatus>(['fixed', 'float', 'rejected']);

function repeats(bytes: Buffer, earlier: number, at: number, length: number): boolean {
  for (let index = 0; index < length; index++) {
    if (bytes[earlier + index] !== bytes[at + index]) return false;
  }
  return length > 0;
}

/** Successive solutions with the same references and note share them. */
export function unpackSolutions(
  bytes: Buffer,
  origin: SeriesOrigin | null | undefined,
): StoredSolution[] {
  const offsetOf = origin ? offsetsFrom(origin) : undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const solutions: StoredSolution[] = [];
  let text = { at: 0, length: 0, references: [] as string[], note: '' };
  let row = 0;
  const double = (rank: number): number => view.getFloat64(row + DOUBLES_AT + 8 * rank);
  for (; row < bytes.length; row += TEXT_AT + text.length) {
    const at = row + TEXT_AT;
    if (!repeats(bytes, text.at, at, text.length)) {
      const end = bytes.indexOf(0, at);
      const [references, note] = JSON.parse(bytes.toString('utf8', at, end)) as [string[], string];
      text = { at, length: end + 1 - at, references, note };
    }
    const position = Number.isNaN(double(3))
      ? undefined
      : ([double(3), double(4), double(5)] as const);
    solutions.push({
      start: double(0),
      end: double(1),
      mode: MODE_OF[view.getUint16(row)],
      status: STATUS_OF[view.getUint16(row + STATUS_AT)],
      revision: view.getInt32(row + REVISION_AT),
      fixedShare: double(2),
      references: text.references,
      note: text.note,
      position,
      offsetMm: position && offsetOf?.(position),
      sigmaMm: position && {
        east: double(6) * 1000,
        north: double(7) * 1000,
        up: double(8) * 1000,
      },
      correlation: position && [double(9), double(10), double(11)],
    });
  }
  return solutions;
}
