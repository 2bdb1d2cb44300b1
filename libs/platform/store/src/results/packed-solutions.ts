import type { Ecef, GpsTime } from '@groundshift/geodesy';
import { type Mode, MODES, type Solution, type SolutionStatus } from '@groundshift/solutions';
import { type ByComponent, offsetsFrom, type SeriesOrigin } from '@groundshift/time-series';

interface Framed {
  /** The number of the frame that the references were in. Absent for the first. */
  frame?: number;
}

/**
 * The fields of a `Solution` that have no column of their own. A field that is added to `Solution` is
 * stored with each revision and read back with no change here, as long as JSON can hold it.
 */
type SolutionDetails = Omit<
  Solution,
  | 'mode'
  | 'status'
  | 'position'
  | 'sigmaM'
  | 'correlation'
  | 'fixedShare'
  | 'references'
  | 'note'
  | 'epochs'
  | 'residualRmsM'
> &
  Framed;

/** A rejected one has no position, offset, sigma or correlation. */
export interface StoredSolution extends Partial<SolutionDetails> {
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

/** Naming every mode lets a statement use the indexes, in which the mode comes before the time. */
export const ALL_MODES = `'{${MODES.join()}}'::solution_mode[]`;

/** A solution's values by column. Their order is part of the digest that tells revisions apart. */
export function solutionColumns(solution: Solution & Framed): Record<string, unknown> {
  const {
    mode,
    status,
    position,
    sigmaM,
    correlation,
    fixedShare,
    references,
    note,
    epochs,
    residualRmsM,
    ...rest
  } = solution;
  const details: SolutionDetails = rest;
  return {
    mode,
    status,
    x_m: position?.[0],
    y_m: position?.[1],
    z_m: position?.[2],
    sigma_east_m: sigmaM?.[0],
    sigma_north_m: sigmaM?.[1],
    sigma_up_m: sigmaM?.[2],
    correlation_east_north: correlation?.[0],
    correlation_east_up: correlation?.[1],
    correlation_north_up: correlation?.[2],
    fixed_share: fixedShare,
    reference_names: references,
    note,
    epochs,
    residual_rms_m: residualRmsM,
    details: Object.values(details).some((value) => value !== undefined) ? details : undefined,
  };
}

/**
 * The database's `pack_solution` writes, big-endian: the first two letters of the mode and of the status,
 * the revision, twelve doubles, the JSON text `[references, note, details]` and a zero byte. Without
 * details the text has two members.
 */
const STATUS_AT = 2;
const REVISION_AT = 4;
const DOUBLES_AT = 8;
const TEXT_AT = DOUBLES_AT + 12 * Float64Array.BYTES_PER_ELEMENT;

type PackedText = [references: string[], note: string, details?: SolutionDetails];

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
  let text = { at: 0, length: 0, values: [[], ''] as PackedText };
  let row = 0;
  const double = (rank: number): number => view.getFloat64(row + DOUBLES_AT + 8 * rank);
  for (; row < bytes.length; row += TEXT_AT + text.length) {
    const at = row + TEXT_AT;
    if (!repeats(bytes, text.at, at, text.length)) {
      const end = bytes.indexOf(0, at);
      const values = JSON.parse(bytes.toString('utf8', at, end)) as PackedText;
      text = { at, length: end + 1 - at, values };
    }
    const position = Number.isNaN(double(3))
      ? undefined
      : ([double(3), double(4), double(5)] as const);
    const [references, note, details] = text.values;
    const solution: StoredSolution = {
      start: double(0),
      end: double(1),
      mode: MODE_OF[view.getUint16(row)],
      status: STATUS_OF[view.getUint16(row + STATUS_AT)],
      revision: view.getInt32(row + REVISION_AT),
      fixedShare: double(2),
      references,
      note,
      position,
      offsetMm: position && offsetOf?.(position, details?.frame ?? 0),
      sigmaMm: position && {
        east: double(6) * 1000,
        north: double(7) * 1000,
        up: double(8) * 1000,
      },
      correlation: position && [double(9), double(10), double(11)],
    };
    solutions.push(details ? Object.assign(solution, details) : solution);
  }
  return solutions;
}
