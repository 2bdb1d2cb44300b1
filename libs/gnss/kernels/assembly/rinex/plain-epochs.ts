/*
 * Nearly all of a RINEX 3 file is epochs that keep exactly to the format and list known satellites.
 * This reads a run of those at once. It stops before the first epoch that is otherwise, and leaves that
 * to the line reader, which knows the variants and words the warnings.
 */
import { DATE_FIELDS, FIELD_WIDTH, VALUE_WIDTH } from '../../src/constants';
import {
  Bytes,
  bytes,
  Doubles,
  doubles,
  float64s,
  int32s,
  Ints,
  ints,
  uint32s,
  uint8s,
} from '../arrays';
import {
  isBlank,
  isDigit,
  lineEnd,
  POINT,
  SPACE,
  standardValue,
  wholeNumber,
  ZERO,
} from './fields';

const GREATER_THAN: u8 = 0x3e;
const CARRIAGE_RETURN: u8 = 0x0d;
/** Where the year, month, day, hour, minute and second of an epoch line begin. */
const DATE_COLUMNS: Ints = [1, 6, 9, 12, 15, 18];
const SECOND_POINT_COLUMN = 21;
const SECOND_END_COLUMN = 29;
const FLAG_COLUMN = 31;
const COUNT_END_COLUMN = 35;
/** A longer line may end in the label of a header. */
const LONGEST_EPOCH_LINE = 60;
const NAME_WIDTH = 3;
const NO_TABLE = -1;

/** A satellite that the reader has seen. */
class Table {
  /** The three bytes of its name, the first in the highest place. */
  spelling: i32 = 0;
  width: i32 = 0;
}

class TableRows {
  /** Its place among the tables. */
  table: i32 = 0;
  /** Counted from the run's first. */
  epoch!: Uint32Array;
  values!: Float64Array;
  lossOfLock!: Uint8Array;
}

class Run {
  /** For each epoch: year, month, day, hour and minute. */
  dates!: Int32Array;
  seconds!: Float64Array;
  /** Up to the end of each epoch: the bytes, the lines and the values. */
  ends!: Int32Array;
  lines!: Int32Array;
  valueCounts!: Int32Array;
  tables!: TableRows[];
}

/** Reads `width` fields from `at` up to the line's `end`. False unless all are plain. */
function readFields(
  text: Bytes,
  at: i32,
  end: i32,
  width: i32,
  values: Doubles,
  flags: Bytes,
  into: i32,
): bool {
  for (
    let index = into;
    index < into + width && at + VALUE_WIDTH <= end;
    index++, at += FIELD_WIDTH
  ) {
    const value = standardValue(text, at);
    const flag = at + VALUE_WIDTH < end ? text[at + VALUE_WIDTH] : SPACE;
    if (isNaN(value) || !(flag === SPACE || isDigit(flag))) return false;
    values[index] = value;
    flags[index] = flag & 0xf;
  }
  return isBlank(text, at, end);
}

class RunReader {
  epochCount: i32 = 0;
  readonly dates: Ints;
  readonly seconds: Doubles;
  readonly ends: Ints;
  readonly lines: Ints;
  readonly valueCounts: Ints;
  /** The values of all rows, in the order of the text. */
  private readonly values: Doubles;
  private readonly flags: Bytes;
  private readonly tableOfRow: Ints;
  private rowCount: i32 = 0;
  private valueCount: i32 = 0;
  /** By table: its last epoch, and the table that followed it there. */
  private readonly lastEpochs: Ints;
  private readonly successors: Ints;
  /** The line in hand, without its ending, and where the next begins. */
  private start: i32 = 0;
  private end: i32 = 0;
  private next: i32 = 0;

  constructor(
    private readonly text: Bytes,
    private readonly tables: StaticArray<Table>,
  ) {
    const mostEpochs = text.length / COUNT_END_COLUMN + 1;
    // Files whose lines are mostly trimmed have more values than this, and are read in shorter runs.
    const mostValues = text.length / (FIELD_WIDTH / 2);
    this.dates = ints(DATE_FIELDS * mostEpochs);
    this.seconds = doubles(mostEpochs);
    this.ends = ints(mostEpochs);
    this.lines = ints(mostEpochs);
    this.valueCounts = ints(mostEpochs);
    this.values = doubles(mostValues);
    this.flags = bytes(mostValues);
    this.tableOfRow = ints(mostValues);
    this.lastEpochs = ints(tables.length).fill(-1);
    this.successors = ints(tables.length);
  }

  /** False if the epoch is not plain, or not whole. */
  readEpoch(): bool {
    const count = this.nextLine() ? this.readEpochLine() : 0;
    if (count <= 0) return false;
    for (let index = 0, table = 0; index < count; index++) {
      table = this.nextLine() ? this.readSatellite(table) : NO_TABLE;
      if (table === NO_TABLE) return false;
    }
    const epoch = this.epochCount++;
    this.ends[epoch] = this.next;
    this.lines[epoch] = this.rowCount + this.epochCount;
    this.valueCounts[epoch] = this.valueCount;
    return true;
  }

  /** The rows of the whole epochs, for each table that has any. */
  rowsByTable(): TableRows[] {
    const tables = this.tables;
    const epochCount = this.epochCount;
    const counts = ints(tables.length);
    const rowCount = epochCount > 0 ? this.lines[epochCount - 1] - epochCount : 0;
    for (let row = 0; row < rowCount; row++) counts[this.tableOfRow[row]]++;
    const found: TableRows[] = [];
    const epochs = new StaticArray<Ints>(tables.length);
    const values = new StaticArray<Doubles>(tables.length);
    const flags = new StaticArray<Bytes>(tables.length);
    for (let table = 0; table < tables.length; table++) {
      if (counts[table] === 0) continue;
      epochs[table] = ints(counts[table]);
      values[table] = doubles(counts[table] * tables[table].width);
      flags[table] = bytes(counts[table] * tables[table].width);
      found.push({
        table,
        epoch: uint32s(epochs[table]),
        values: float64s(values[table]),
        lossOfLock: uint8s(flags[table]),
      });
      counts[table] = 0;
    }
    for (let epoch = 0, row = 0, from = 0; epoch < epochCount; epoch++) {
      for (; from < this.valueCounts[epoch]; row++) {
        const table = this.tableOfRow[row];
        const width = tables[table].width;
        const ownValues = values[table];
        const ownFlags = flags[table];
        for (let into = counts[table] * width, end = into + width; into < end; into++, from++) {
          ownValues[into] = this.values[from];
          ownFlags[into] = this.flags[from];
        }
        epochs[table][counts[table]] = epoch;
        counts[table]++;
      }
    }
    return found;
  }

  private nextLine(): bool {
    const feed = lineEnd(this.text, this.next);
    if (feed >= this.text.length) return false;
    this.start = this.next;
    this.end = feed > this.start && this.text[feed - 1] === CARRIAGE_RETURN ? feed - 1 : feed;
    this.next = feed + 1;
    return true;
  }

  /** The number of satellites, which is not positive unless the line is plain. */
  private readEpochLine(): i32 {
    const text = this.text;
    const start = this.start;
    const length = this.end - start;
    if (length < COUNT_END_COLUMN || length > LONGEST_EPOCH_LINE || text[start] !== GREATER_THAN)
      return 0;
    for (let field = 0; field < DATE_FIELDS; field++) {
      const value = wholeNumber(text, start + DATE_COLUMNS[field], start + DATE_COLUMNS[field + 1]);
      if (value < 0) return 0;
      this.dates[DATE_FIELDS * this.epochCount + field] = value;
    }
    const point = start + SECOND_POINT_COLUMN;
    const whole = wholeNumber(text, start + DATE_COLUMNS[DATE_FIELDS], point);
    const decimals = wholeNumber(text, point + 1, start + SECOND_END_COLUMN);
    if (whole < 0 || text[point] !== POINT || !isDigit(text[point + 1]) || decimals < 0) return 0;
    this.seconds[this.epochCount] = (f64(whole) * 1e7 + f64(decimals)) / 1e7;
    const flag = start + FLAG_COLUMN;
    if (!isBlank(text, start + SECOND_END_COLUMN, flag) || text[flag] !== ZERO) return 0;
    return wholeNumber(text, flag + 1, start + COUNT_END_COLUMN);
  }

  /** Returns the line's table, or `NO_TABLE` unless the line is plain. */
  private readSatellite(previous: i32): i32 {
    const text = this.text;
    const start = this.start;
    if (this.end - start < NAME_WIDTH) return NO_TABLE;
    const spelling = (i32(text[start]) << 16) | (i32(text[start + 1]) << 8) | i32(text[start + 2]);
    const table = this.tableOf(spelling, previous);
    if (table === NO_TABLE || this.lastEpochs[table] === this.epochCount) return NO_TABLE;
    const width = this.tables[table].width;
    const into = this.valueCount;
    if (width === 0 || into + width > this.values.length) return NO_TABLE;
    if (!readFields(text, start + NAME_WIDTH, this.end, width, this.values, this.flags, into))
      return NO_TABLE;
    this.lastEpochs[table] = this.epochCount;
    this.tableOfRow[this.rowCount++] = table;
    this.valueCount += width;
    return table;
  }

  /** The satellites of one epoch mostly follow each other as in the epoch before. */
  private tableOf(spelling: i32, previous: i32): i32 {
    const tables = this.tables;
    if (tables[this.successors[previous]].spelling === spelling) return this.successors[previous];
    for (let table = 0; table < tables.length; table++) {
      if (tables[table].spelling !== spelling) continue;
      this.successors[previous] = table;
      return table;
    }
    return NO_TABLE;
  }
}

/** `text` begins with an epoch line. Each of the `tables` is another satellite. */
export function readPlainEpochs(text: Bytes, tables: StaticArray<Table>): Run {
  const reader = new RunReader(text, tables);
  while (tables.length > 0 && reader.readEpoch());
  const count = reader.epochCount;
  return {
    dates: int32s(reader.dates, DATE_FIELDS * count),
    seconds: float64s(reader.seconds, count),
    ends: int32s(reader.ends, count),
    lines: int32s(reader.lines, count),
    valueCounts: int32s(reader.valueCounts, count),
    tables: reader.rowsByTable(),
  };
}
