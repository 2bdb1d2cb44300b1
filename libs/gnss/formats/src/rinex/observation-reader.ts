import { InputError } from '@groundshift/diagnostics';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { FileReport } from '../file-report';
import type { Line, LineReader, Run } from '../text/line';
import { EpochCollector } from './epoch-collector';
import { EpochFlag, type EpochLine } from './epoch-line';
import { LABEL_COLUMN, parseHeaderLine } from './header-line';
import { ObservationHeader } from './observation-header';
import type { SatelliteTable } from './satellite-table';

/** Writers state the end of a session, which lies up to one interval past its last epoch. */
const STATED_END_TOLERANCE_S = 300;

/** What plain and Hatanaka files share: the header, events, and the bookkeeping of epochs. */
export abstract class ObservationReader implements LineReader {
  protected readonly header: ObservationHeader;
  private collector?: EpochCollector;
  private headerEnded = false;
  private headerChanged = true;
  private eventLinesLeft = 0;
  private openEpoch?: EpochLine;
  private latestTime = -Infinity;
  private skipped?: { firstLine: number; lastLine: number; cause: string };

  constructor(
    protected readonly report: FileReport,
    /** Of RINEX, also inside a Hatanaka file. */
    version: number,
  ) {
    this.header = new ObservationHeader(report, version);
  }

  get inHeader(): boolean {
    return !this.headerEnded || this.eventLinesLeft > 0;
  }

  read(line: Line): void {
    if (this.inHeader) this.readHeaderLine(line);
    else this.readRecordLine(line);
  }

  finish(lastLine: number): void {
    this.reportSkipped();
    if (this.openEpoch) {
      this.collector?.dropEpoch();
      this.report.endsInside(`the epoch ${this.describe(this.openEpoch)}`, lastLine);
    } else if (this.eventLinesLeft > 0) {
      this.report.warn('truncated-event', 'The file ends inside an event record.', lastLine);
    }
    this.collector?.flush();
    this.checkEnd(lastLine);
  }

  /** Reads a line that belongs neither to the header nor to an event. */
  protected abstract readRecordLine(line: Line): void;

  /** Whether a line starts an epoch or event without need of the lines before it. */
  protected abstract startsEpoch(line: Line): boolean;

  protected beginEpoch(epoch: EpochLine, line: number): EpochCollector {
    this.reportSkipped();
    const collector = this.currentCollector(line);
    collector.openEpoch(this.toGps(epoch.minute), epoch.second, line);
    this.openEpoch = epoch;
    return collector;
  }

  protected keepEpoch(): void {
    if (!this.openEpoch) return;
    const { flag, minute, second } = this.openEpoch;
    this.collector?.keepEpoch(flag === EpochFlag.powerFailure);
    this.latestTime = Math.max(this.latestTime, minute + second);
    this.openEpoch = undefined;
  }

  /** Reads plain epochs of RINEX 3 at once, if the last epoch has left nothing to settle. */
  protected readPlainEpochs(text: Uint8Array): Run | undefined {
    if (this.inHeader || this.headerChanged || this.skipped || this.openEpoch) return undefined;
    const run = this.collector?.addPlainEpochs(text, (minute) => this.toGps(minute));
    if (run) this.latestTime = Math.max(this.latestTime, run.latest);
    return run;
  }

  /** Gives up the open epoch because of `line`, and starts a run of skipped lines. */
  protected abandonEpoch(line: Line, cause: string): void {
    if (!this.openEpoch) return;
    // What looks like damage in a last line is a cut, which `finish` reports.
    if (!line.terminated) return;
    this.collector?.dropEpoch();
    this.skipLine(line, `The epoch ${this.describe(this.openEpoch)} is left out: ${cause}.`);
    this.openEpoch = undefined;
  }

  protected beginEvent({ flag, count }: EpochLine, line: number): void {
    this.reportSkipped();
    if (flag === EpochFlag.repairedSlips) {
      this.report.skipUnused('lists of slips that the writer has repaired');
      return;
    }
    this.eventLinesLeft = count;
    if (flag === EpochFlag.startMoving) {
      const message =
        'The file says that the antenna starts to move here. The epochs are kept, ' +
        'but a static solution is only right if it did not.';
      this.report.warn('antenna-moving', message, line);
    } else if (flag === EpochFlag.newSite) {
      this.header.leaveSite();
      this.headerChanged = true;
    }
  }

  /** Takes a line that stands where an epoch should start, and does not start one. */
  protected readStrayLine(line: Line): void {
    if (line.isBlank() || line.text().trim() === 'END OF FILE') return;
    if (line.length > LABEL_COLUMN && this.applyHeaderLine(line)) return;
    if (!line.terminated && !this.skipped) this.report.endsInside('an epoch', line.number);
    else this.skipLine(line, `An epoch should start here, but the line reads ${line.quoted()}.`);
  }

  protected reportRepeated({ satellite }: SatelliteTable, line: Line): void {
    const message = `${satellite} occurs twice in one epoch. Its first record is kept.`;
    this.report.warn('repeated-satellite', message, line.number);
  }

  private skipLine({ number }: Line, cause: string): void {
    this.skipped ??= { firstLine: number, lastLine: number, cause };
    this.skipped.lastLine = number;
  }

  private readHeaderLine(line: Line): void {
    if (line.isBlank()) return;
    if (this.eventLinesLeft > 0) this.eventLinesLeft--;
    if (this.applyHeaderLine(line) || !line.terminated) return;
    if (this.startsEpoch(line)) {
      const fault = this.headerEnded
        ? 'The event before has fewer lines than it counts'
        : 'END OF HEADER is missing';
      this.report.warn('header-not-ended', `${fault}. The data is read from here.`, line.number);
      this.headerEnded = true;
      this.eventLinesLeft = 0;
      this.readRecordLine(line);
    } else {
      const message = `The header line ${line.quoted()} has no known label and is ignored.`;
      this.report.warn('unknown-label', message, line.number);
    }
  }

  private applyHeaderLine(line: Line): boolean {
    const parsed = parseHeaderLine(line.text());
    if (!parsed || (parsed.clippedTo && !line.terminated)) return false;
    if (parsed.label === 'COMMENT') return true;
    // Here it is glued to the last line of a cut file, and so out of its columns.
    if (parsed.label === 'RINEX VERSION / TYPE' && this.headerEnded) return true;
    if (parsed.label === 'END OF HEADER') this.headerEnded = true;
    // A line that is refused must not take the epochs before it along.
    try {
      this.header.apply(parsed, line.number);
    } catch (error) {
      this.collector?.flush();
      throw error;
    }
    this.headerChanged = true;
    return true;
  }

  private currentCollector(line: number): EpochCollector {
    if (this.collector && !this.headerChanged) return this.collector;
    this.headerChanged = false;
    const format = this.header.snapshot(line);
    if (!this.collector || JSON.stringify(format) !== JSON.stringify(this.collector.format)) {
      this.collector?.flush();
      this.collector = new EpochCollector(format, this.report);
    }
    return this.collector;
  }

  private reportSkipped(): void {
    if (!this.skipped) return;
    const { firstLine, lastLine, cause } = this.skipped;
    const extent = lastLine > firstLine ? ` Lines ${firstLine} to ${lastLine} are skipped.` : '';
    this.report.leaveOut('damaged-record', cause + extent, firstLine);
    this.skipped = undefined;
  }

  private checkEnd(line: number): void {
    if (!this.headerEnded) {
      const reason = 'The file ends inside its header, before any observation. Copy it again.';
      throw new InputError('truncated-header', reason, { line });
    }
    if (this.latestTime === -Infinity) {
      throw new InputError('no-observations', 'The file holds no whole epoch.', { line });
    }
    const { statedLastTime } = this.header;
    if (statedLastTime - this.latestTime > STATED_END_TOLERANCE_S) {
      const [found, stated] = [this.latestTime, statedLastTime].map((time) =>
        formatGpsTime(this.toGps(time)),
      );
      const message = `The data ends at ${found}, but the header says ${stated}.`;
      this.report.warn('ends-early', message, line);
    }
  }

  private toGps(reading: number): GpsTime {
    return reading + this.header.timeSystem(reading);
  }

  private describe({ minute, second }: EpochLine): string {
    return formatGpsTime(this.toGps(minute) + second);
  }
}
