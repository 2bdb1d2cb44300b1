import { InputError } from '@groundshift/diagnostics';
import { isSolvedSystem, type SolvedSystem } from '@groundshift/observations';
import type { Ephemeris, NavigationMessage } from '@groundshift/orbits';
import type { FileReport } from '../file-report';
import { isGnssSystem, parseSatellite, systemName } from '../satellite-names';
import type { Line, LineReader } from '../text/line';
import { parseEphemeris, recordLines } from './ephemeris-record';
import { parseHeaderLine } from './header-line';
import type { EphemerisRecord } from './record-fields';

/** Several days of all systems, and about 10 MB. */
const MAX_EPHEMERIDES_PER_ITEM = 20_000;
const ROLLOVER_WEEKS = 1024;
const MESSAGES: Record<SolvedSystem, NavigationMessage[]> = {
  G: ['LNAV', 'CNAV', 'CNV2'],
  R: ['FDMA'],
  E: ['INAV', 'FNAV'],
  C: ['D1', 'D2', 'CNV1', 'CNV2'],
  J: ['LNAV', 'CNAV', 'CNV2'],
};
const RECORD_START = /^([A-Z][ \d]\d|[ \d]\d) +\d+( +\d+){4} +\d/i;
const VERSION_4_TITLE = /^> (EPH|STO|EOP|ION) ([A-Z])[ \d]{2} ([A-Z]\w{1,3})/;

/** Undefined unless the system sends a message of that name that is used. */
function messageOf(system: string, name?: string): NavigationMessage | undefined {
  return isSolvedSystem(system) ? MESSAGES[system].find((one) => one === name) : undefined;
}

/** Navigation files of RINEX 2, 3 and 4. */
export class NavigationReader implements LineReader {
  inHeader = true;
  private ephemerides: Ephemeris[] = [];
  private record?: EphemerisRecord;
  /** From the title line that RINEX 4 puts before a record. */
  private announced?: NavigationMessage;
  /** Whether indented lines belong to a record that has been counted or reported already. */
  private skipping = false;
  /** Whether the last title announced something unused, whose first line is not indented either. */
  private titleIsUnused = false;
  /** A GLONASS record has one from RINEX 3.05 on, though not every writer keeps to its version. */
  private mayHaveFifthLine = false;
  private isEmpty = true;
  private weekOffsetSeen = false;

  constructor(
    private readonly report: FileReport,
    /** Of satellites that are written without a letter. */
    private readonly defaultSystem: string,
  ) {}

  read(line: Line): void {
    const text = line.text();
    if (this.inHeader && !this.headerHasEnded(text, line.number)) return;
    if (line.isBlank()) {
      // Only the last line of Keplerian elements, which holds nothing that is needed, may be all blank.
      const { record } = this;
      const isLast = record && record.lines.length === recordLines(record) - 1;
      if (isLast && record.satellite[0] !== 'R') this.continueRecord(record, text);
    } else if (!line.isBlank(0, 2)) {
      this.startRecord(text, line);
    } else if (this.record) {
      this.continueRecord(this.record, text);
    } else if (this.mayHaveFifthLine) {
      this.mayHaveFifthLine = false;
    } else if (!this.skipping) {
      this.rejectLine(line);
    }
  }

  finish(lastLine: number): void {
    if (this.inHeader) {
      const reason = 'The file ends inside its header, before any ephemeris. Copy it again.';
      throw new InputError('truncated-header', reason, { line: lastLine });
    }
    if (this.record || this.announced) this.report.endsInside('an ephemeris', lastLine);
    if (this.isEmpty) this.report.warn('no-ephemerides', 'The file holds only a header.');
    this.flush();
  }

  /** Whether the header ended before this line. */
  private headerHasEnded(text: string, line: number): boolean {
    const label = parseHeaderLine(text)?.label;
    if (label === 'END OF HEADER') this.inHeader = false;
    if (label || !(VERSION_4_TITLE.test(text) || RECORD_START.test(text))) return false;
    const message = 'END OF HEADER is missing. The data is read from here.';
    this.report.warn('header-not-ended', message, line);
    this.inHeader = false;
    return true;
  }

  private startRecord(text: string, line: Line): void {
    const { record, announced } = this;
    if (record) {
      const cause = `it has ${record.lines.length} of ${recordLines(record)} lines`;
      this.rejectRecord(record, cause, record.firstLine);
    }
    this.record = this.announced = undefined;
    this.isEmpty = this.mayHaveFifthLine = false;
    const title = VERSION_4_TITLE.exec(text);
    if (title && line.terminated) return this.readTitle(title);
    if (this.titleIsUnused) return;
    const satellite = parseSatellite(RECORD_START.exec(text)?.[1] ?? '', this.defaultSystem);
    if (!satellite || !isGnssSystem(satellite[0])) return this.rejectLine(line);
    this.skipping = !isSolvedSystem(satellite[0]);
    if (this.skipping) this.report.skipUnused(`${systemName(satellite[0])} ephemerides`);
    else
      this.record = {
        satellite,
        message: messageOf(satellite[0], announced),
        lines: [text],
        firstLine: line.number,
      };
  }

  private readTitle([, type, system, name]: string[]): void {
    const isUsed = type === 'EPH' && isSolvedSystem(system);
    this.announced = isUsed ? messageOf(system, name) : undefined;
    this.skipping = this.titleIsUnused = !this.announced;
    if (this.announced) return;
    const ephemerides = `${systemName(system)}${isUsed ? ` ${name}` : ''} ephemerides`;
    this.report.skipUnused(type === 'EPH' ? ephemerides : `${type} records`);
  }

  private continueRecord(record: EphemerisRecord, text: string): void {
    if (record.lines.push(text) < recordLines(record)) return;
    this.record = undefined;
    this.mayHaveFifthLine = record.satellite[0] === 'R';
    try {
      const { ephemeris, weekOffset } = parseEphemeris(record);
      this.checkWeek(record, weekOffset);
      if (this.ephemerides.push(ephemeris) === MAX_EPHEMERIDES_PER_ITEM) this.flush();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.rejectRecord(record, error.reason, error.place.line);
    }
  }

  private checkWeek({ satellite, firstLine }: EphemerisRecord, weekOffset: number): void {
    if (this.weekOffsetSeen || weekOffset === 0 || weekOffset % ROLLOVER_WEEKS !== 0) return;
    this.weekOffsetSeen = true;
    const message =
      `The week number of ${satellite} is ${Math.abs(weekOffset)} weeks ` +
      `${weekOffset < 0 ? 'before' : 'after'} its date, the mark of a missed week rollover. The date is used.`;
    this.report.warn('week-rollover', message, firstLine);
  }

  private rejectRecord({ satellite }: EphemerisRecord, cause: string, line?: number): void {
    const message = `An ephemeris of ${satellite} is left out: ${cause}.`;
    this.report.leaveOut('damaged-record', message, line);
  }

  private rejectLine(line: Line): void {
    this.skipping = true;
    this.isEmpty = false;
    if (!line.terminated) return this.report.endsInside('an ephemeris', line.number);
    const message = `A record should start here, but the line reads ${line.quoted()}. It is left out.`;
    this.report.leaveOut('damaged-record', message, line.number);
  }

  private flush(): void {
    if (this.ephemerides.length === 0) return;
    this.report.addOrbits({ ephemerides: this.ephemerides, precise: [] });
    this.ephemerides = [];
  }
}
