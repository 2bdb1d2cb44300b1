import type { Line } from '../text/line';
import type { EpochCollector } from './epoch-collector';
import type { EpochLine } from './epoch-line';
import { PlainReader } from './plain-reader';
import type { SatelliteTable } from './satellite-table';

const SATELLITE_LIST_COLUMN = 32;
const SATELLITES_PER_LINE = 12;
const FIELDS_PER_LINE = 5;
/** The receiver's clock offset, which may follow the twelfth satellite of an epoch's first line. */
const NUMBER = /^[ \d+-]*[.,]/;

/**
 * RINEX 2 observations: an epoch lists its satellites, and their records follow unnamed. One bad
 * line therefore puts the whole epoch in doubt.
 */
export class Rinex2Reader extends PlainReader {
  private satellites: SatelliteTable[] = [];
  private satelliteCount = 0;
  private current = 0;
  private row = 0;
  private nextType = 0;

  override finish(lastLine: number): void {
    // Editors trim blank lines from the end of a file, and the last satellite's last line may be one.
    const table = this.satellites[this.current];
    const isInLastRecord = this.current === this.satelliteCount - 1 && this.nextType > 0;
    if (this.collecting && isInLastRecord && this.row > 0 && table.wasBlankFrom(this.nextType)) {
      table.values.fill(0, this.row + this.nextType, this.row + table.width);
      this.keepEpoch();
    }
    super.finish(lastLine);
  }

  protected readEpochLine(line: Line, { count }: EpochLine, collector: EpochCollector): void {
    this.satellites = [];
    this.satelliteCount = count;
    this.current = this.nextType = 0;
    this.readSatelliteList(line, collector);
  }

  protected readEpochBody(line: Line, collector: EpochCollector): void {
    if (this.satellites.length < this.satelliteCount) {
      const continuesList = line.isBlank(0, SATELLITE_LIST_COLUMN) && !NUMBER.test(line.text());
      if (continuesList) this.readSatelliteList(line, collector);
      else this.giveUp(line, 'its list of satellites breaks off');
      return;
    }
    const table = this.satellites[this.current];
    if (this.nextType === 0) this.row = collector.addRow(table);
    const count = Math.min(FIELDS_PER_LINE, table.width - this.nextType);
    if (this.row < 0) {
      if (this.nextType === 0) this.reportRepeated(table, line);
    } else if (!this.readValues(line, 0, table, this.row, this.nextType, count)) {
      return this.giveUp(line, `${line.quoted()} should be values of ${table.satellite}`);
    }
    this.nextType += count;
    if (this.nextType < table.width) return;
    this.nextType = 0;
    if (++this.current === this.satelliteCount) this.keepEpoch();
  }

  /** The epoch's count is trusted, since some converters put more or fewer than twelve on a line. */
  private readSatelliteList(line: Line, collector: EpochCollector): void {
    for (let index = 0; this.satellites.length < this.satelliteCount; index++) {
      const column = SATELLITE_LIST_COLUMN + 3 * index;
      if (index > 0 && line.isBlank(column, column + 3)) return;
      if (index >= SATELLITES_PER_LINE && NUMBER.test(line.text(column))) return;
      const table = collector.tableAt(line, column);
      if (!table) return this.abandonEpoch(line, 'its list of satellites is unreadable');
      this.satellites.push(table);
    }
  }

  /** An epoch that is short of lines runs into the next, which is still good. */
  private giveUp(line: Line, cause: string): void {
    this.nextType = 0;
    this.abandonEpoch(line, cause);
    if (line.terminated && this.startsEpoch(line)) this.readRecordLine(line);
  }
}
