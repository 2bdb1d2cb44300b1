import { AMPERSAND, GREATER_THAN, SPACE } from '../text/ascii';
import { Line } from '../text/line';
import type { EpochCollector } from './epoch-collector';
import { EpochFlag, type EpochLine, isEvent, parseEpochLine } from './epoch-line';
import { applyTextDifference, HatanakaArcs } from './hatanaka-arcs';
import { ObservationReader } from './observation-reader';
import type { SatelliteTable } from './satellite-table';

/** Room for the 999 satellites that an epoch line can count. */
const MAX_EPOCH_LINE_BYTES = 41 + 3 * 999;
/** From Compact RINEX 3.1 on, five more digits of the second may follow the clock offset. */
const CLOCK_LINE = /^((\d&)?-?\d+)?( [\d &]{1,5})? *$/;

/**
 * Compact RINEX 1 (around RINEX 2) and 3 (around RINEX 3 and 4), decoded straight into values.
 * Every epoch builds on the one before, so after damage nothing is read until the file restarts.
 */
export class HatanakaReader extends ObservationReader {
  private readonly epochText = new Line().place(Buffer.alloc(MAX_EPOCH_LINE_BYTES), 0, 0);
  private readonly arcs = new WeakMap<SatelliteTable, HatanakaArcs>();
  private due: 'restart' | 'epoch' | 'clock' | 'satellite' = 'restart';
  private collecting?: EpochCollector;
  private satellites: SatelliteTable[] = [];
  private current = 0;
  private epochCount = 0;
  private heldBlankLines = 0;
  private inSlipList = false;

  private get isVersion1(): boolean {
    return this.header.version < 3;
  }

  protected readRecordLine(line: Line): void {
    if (this.due === 'epoch' && this.holdBlankLine(line)) return;
    this.readDueLine(line);
  }

  /**
   * A blank line where an epoch is due is an epoch line that repeats exactly, or padding before the
   * end or a restart. The next line that is not blank tells which.
   */
  private holdBlankLine(line: Line): boolean {
    if (line.isBlank()) {
      this.heldBlankLines++;
      return true;
    }
    if (this.heldBlankLines > 0 && !this.startsEpoch(line)) {
      const blank = Object.assign(new Line(), { number: line.number - this.heldBlankLines });
      for (; blank.number < line.number; blank.number++) this.readDueLine(blank);
    }
    this.heldBlankLines = 0;
    return false;
  }

  private readDueLine(line: Line): void {
    if (this.due === 'restart' || this.due === 'epoch') return this.readEpochLine(line);
    // A number that was cut still looks like a number, so an unended line is never used.
    if (!line.terminated) return;
    if (this.due === 'clock') {
      // The receiver's clock offset is estimated in each solution, so its differences are not summed.
      if (line.length > 0 && !CLOCK_LINE.test(line.text())) return this.giveUp(line, 'its clock');
      this.due = 'satellite';
    } else if (!this.readSatellite(line)) {
      return this.giveUp(line, this.satellites[this.current].satellite);
    } else {
      this.current++;
    }
    if (this.current < this.satellites.length) return;
    this.keepEpoch();
    this.due = 'epoch';
  }

  protected startsEpoch(line: Line): boolean {
    return line.at(0) === (this.isVersion1 ? AMPERSAND : GREATER_THAN);
  }

  private readEpochLine(line: Line): void {
    // Compact RINEX 3 reserves lines that start with an ampersand for remarks.
    if (!this.isVersion1 && line.at(0) === AMPERSAND) return;
    const epoch = this.expandEpochLine(line);
    this.due = 'restart';
    if (!epoch) {
      if (!this.inSlipList) this.readStrayLine(line);
      return;
    }
    this.inSlipList = epoch.flag === EpochFlag.repairedSlips;
    if (isEvent(epoch)) return this.beginEvent(epoch, line.number);
    this.collecting = this.beginEpoch(epoch, line.number);
    this.satellites = [];
    this.current = 0;
    this.epochCount++;
    for (let index = 0; index < epoch.count; index++) {
      const table = this.collecting.tableAt(
        this.epochText,
        (this.isVersion1 ? 32 : 41) + 3 * index,
      );
      if (!table) return this.abandonEpoch(line, 'its list of satellites is unreadable');
      this.satellites.push(table);
    }
    this.due = 'clock';
  }

  private expandEpochLine(line: Line): EpochLine | undefined {
    const { epochText } = this;
    if (line.length > MAX_EPOCH_LINE_BYTES || !line.terminated) return undefined;
    if (this.startsEpoch(line)) {
      epochText.bytes.fill(SPACE);
      epochText.end = 0;
      // No satellite was in "the epoch before", so all their arcs restart.
      this.epochCount++;
    } else if (this.due === 'restart') {
      return undefined;
    }
    applyTextDifference(epochText.bytes, line, line.start);
    epochText.end = Math.max(epochText.end, line.length);
    epochText.number = line.number;
    return parseEpochLine(epochText, this.header.version);
  }

  private readSatellite(line: Line): boolean {
    const table = this.satellites[this.current];
    const row = this.collecting?.addRow(table) ?? -1;
    if (row < 0) this.reportRepeated(table, line);
    if (row < 0 || table.width === 0) return true;
    let arcs = this.arcs.get(table);
    if (!arcs) this.arcs.set(table, (arcs = new HatanakaArcs(table, this.isVersion1)));
    if (arcs.lastEpoch !== this.epochCount - 1) arcs.restart();
    arcs.lastEpoch = this.epochCount;
    return arcs.decode(line, row);
  }

  private giveUp(line: Line, subject: string): void {
    this.abandonEpoch(line, `${line.quoted()} should be the Hatanaka differences of ${subject}`);
    this.due = 'restart';
    if (this.startsEpoch(line)) this.readEpochLine(line);
  }
}
