import { GREATER_THAN } from '../text/ascii';
import type { Line, Run } from '../text/line';
import type { EpochCollector } from './epoch-collector';
import type { EpochLine } from './epoch-line';
import { PlainReader } from './plain-reader';

const FIRST_FIELD_COLUMN = 3;
/** A run is copied before it is known where it ends. */
const MOST_RUN_BYTES = 2 ** 17;
/** Where epoch after epoch is irregular, a run is tried ever more seldom, down to once in this many. */
const LONGEST_PAUSE_EPOCHS = 64;

/** RINEX 3 and 4 observations: each line names its satellite, so a bad one costs only itself. */
export class Rinex3Reader extends PlainReader {
  private linesLeft = 0;
  private pauseEpochs = 0;
  private pausedEpochs = 0;

  readRun(chunk: Buffer, start: number): Run | undefined {
    if (chunk[start] !== GREATER_THAN || this.collecting || this.inSlipList) return undefined;
    if (this.pausedEpochs++ < this.pauseEpochs) return undefined;
    const run = this.readPlainEpochs(chunk.subarray(start, start + MOST_RUN_BYTES));
    this.pauseEpochs = run ? 0 : Math.min(LONGEST_PAUSE_EPOCHS, 2 * this.pauseEpochs + 1);
    this.pausedEpochs = run ? 0 : 1;
    return run;
  }

  protected readEpochLine(_line: Line, { count }: EpochLine): void {
    this.linesLeft = count;
  }

  protected readEpochBody(line: Line, collector: EpochCollector): void {
    if (line.at(0) === GREATER_THAN) {
      const message = `The epoch before this line has ${this.linesLeft} fewer satellites than it counts. Those it has are kept.`;
      this.report.warn('wrong-satellite-count', message, line.number);
      this.keepEpoch();
      return this.readRecordLine(line);
    }
    if (line.isBlank()) return;
    if (!this.readSatellite(line, collector)) {
      if (!line.terminated) return;
      const message = `${line.quoted()} is not a satellite with its values, and is left out.`;
      this.report.leaveOut('damaged-record', message, line.number);
    }
    if (--this.linesLeft === 0) this.keepEpoch();
  }

  private readSatellite(line: Line, collector: EpochCollector): boolean {
    const table = collector.tableAt(line, 0);
    if (!table) return false;
    const row = collector.addRow(table);
    if (row < 0) {
      this.reportRepeated(table, line);
      return line.terminated;
    }
    if (this.readValues(line, FIRST_FIELD_COLUMN, table, row, 0, table.width)) return true;
    collector.dropRow(table);
    return false;
  }
}
