import { FIELD_WIDTH, VALUE_WIDTH } from '@groundshift/kernels';
import type { Line } from '../text/line';
import type { EpochCollector } from './epoch-collector';
import { EpochFlag, type EpochLine, isEvent, parseEpochLine } from './epoch-line';
import { readFields } from './observation-fields';
import { ObservationReader } from './observation-reader';
import type { SatelliteTable } from './satellite-table';

/** What uncompressed files of all versions share: epoch lines, and fields in fixed columns. */
export abstract class PlainReader extends ObservationReader {
  /** Set while the lines of an epoch are due. */
  protected collecting?: EpochCollector;
  protected inSlipList = false;

  protected readRecordLine(line: Line): void {
    if (this.collecting) return this.readEpochBody(line, this.collecting);
    const epoch = parseEpochLine(line, this.header.version);
    if (!epoch) {
      if (!this.inSlipList) this.readStrayLine(line);
      return;
    }
    this.inSlipList = epoch.flag === EpochFlag.repairedSlips;
    if (isEvent(epoch)) return this.beginEvent(epoch, line.number);
    this.collecting = this.beginEpoch(epoch, line.number);
    if (epoch.count > 0) this.readEpochLine(line, epoch, this.collecting);
    else if (line.terminated) this.keepEpoch();
  }

  protected abstract readEpochLine(line: Line, epoch: EpochLine, collector: EpochCollector): void;

  protected abstract readEpochBody(line: Line, collector: EpochCollector): void;

  protected startsEpoch(line: Line): boolean {
    return parseEpochLine(line, this.header.version) !== undefined;
  }

  protected override keepEpoch(): void {
    super.keepEpoch();
    this.collecting = undefined;
  }

  protected override abandonEpoch(line: Line, cause: string): void {
    super.abandonEpoch(line, cause);
    this.collecting = undefined;
  }

  /** Reads a satellite's types from `first` on, `count` of them, into its row. False if unreadable. */
  protected readValues(
    line: Line,
    column: number,
    table: SatelliteTable,
    row: number,
    first: number,
    count: number,
  ): boolean {
    const outcome = readFields(line, column, count, table, row + first);
    if (outcome === 'unreadable') return false;
    if (outcome === 'has-non-values') {
      const message = `${table.satellite} has a field that overflows or is no number. It counts as missing.`;
      this.report.warn('not-a-value', message, line.number);
    }
    const usedColumns = column + count * FIELD_WIDTH;
    if (line.length > usedColumns && count > 0 && !line.isBlank(usedColumns)) {
      const message = `${table.satellite} has more values than the header has types. The surplus is left out.`;
      this.report.leaveOut('surplus-values', message, line.number);
    }
    return line.terminated || this.acceptLastLine(line, column, table, row, first, count);
  }

  /** A line with no ending passes for whole if it stops right after a value or one of its digits. */
  private acceptLastLine(
    line: Line,
    column: number,
    table: SatelliteTable,
    row: number,
    first: number,
    count: number,
  ): boolean {
    const width = line.length - column;
    if (width > count * FIELD_WIDTH - 2) return true;
    const fields = Math.ceil(width / FIELD_WIDTH);
    const lastField = column + (fields - 1) * FIELD_WIDTH;
    if (fields < 1 || line.isBlank(lastField)) return false;
    const mayHaveLostFlag =
      line.length === lastField + VALUE_WIDTH && table.types[first + fields - 1].startsWith('L');
    if (mayHaveLostFlag) table.values[row + first + fields - 1] = 0;
    // In RINEX 2, the codes that a satellite has tell which signal its second phase is of.
    if (['C2', 'P2'].some((code) => table.types.includes(code, first + fields))) {
      table.types.forEach((type, at) => {
        if (/^[LDS]2$/.test(type)) table.values[row + at] = 0;
      });
    }
    if (mayHaveLostFlag || fields < count) {
      const message = `The last line has no line ending, so values of ${table.satellite} may be missing.`;
      this.report.warn('unterminated-line', message, line.number);
    }
    return true;
  }
}
