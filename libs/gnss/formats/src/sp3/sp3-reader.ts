import { InputError } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import { isSolvedSystem, type SatelliteId } from '@groundshift/observations';
import type { PreciseOrbit } from '@groundshift/orbits';
import { TRUNCATED_FILE } from '../containers/container-errors';
import type { FileReport } from '../file-report';
import { parseSatellite, systemName } from '../satellite-names';
import type { Line, LineReader } from '../text/line';
import { parseNumber, parseNumbers } from '../text/numbers';
import { calendarTime, type TimeSystem, timeSystemNamed } from '../time-systems';

// Columns and special values are those of the SP3-d specification (Hilla 2016).
const VALUE_COLUMNS = [4, 18, 32, 46];
const VALUE_WIDTH = 14;
const POSITION_END_COLUMN = 46;
const CLOCK_END_COLUMN = 60;
const MANOEUVRE_COLUMN = 78;
const PREDICTED_COLUMN = 79;
const NO_CLOCK_MICROSECONDS = 999_999;
const UNUSED_LINE = /^(V|E[PV]|##|\+|%[fi]|\s*$)/;
/** Weeks of all systems at five minutes, and about 40 MB. */
const MAX_SAMPLES_PER_ITEM = 1_000_000;

const Rank = { predicted: 0, rapid: 1, final: 2 };

interface Samples {
  time: GpsTime[];
  positionM: number[];
  clockS: number[];
}

/** Precise orbits in SP3 versions a to d. */
export class Sp3Reader implements LineReader {
  readonly inHeader = false;
  private readonly samples = new Map<SatelliteId, Samples>();
  private readonly manoeuvres = new Map<SatelliteId, GpsTime[]>();
  private readonly satellites = new Set<SatelliteId>();
  private sampleCount = 0;
  private source = '';
  private rank: number;
  private timeSystem?: TimeSystem;
  private stated = { epochs: NaN, satellites: NaN };
  private epochCount = 0;
  /** NaN after an unreadable epoch line, whose positions are left out with it. */
  private time: GpsTime = NaN;
  private ended = false;

  constructor(private readonly report: FileReport) {
    this.rank = rankOfName(report.file);
  }

  read(line: Line): void {
    const text = line.text();
    if (text.startsWith('EOF')) this.ended = true;
    else if (!line.terminated && line.length < CLOCK_END_COLUMN) {
      this.report.endsInside('a record', line.number);
    } else if (text.startsWith('P')) this.readPosition(text, line);
    else if (text.startsWith('*')) this.readEpoch(text, line);
    else if (/^#[a-d]/.test(text)) this.readFirstLine(text);
    else if (text.startsWith('%c')) this.readTimeSystem(text, line.number);
    else if (text.startsWith('/*')) this.rank = Math.min(this.rank, rankOfComment(text));
    else if (/^\+ +\d/.test(text)) this.stated.satellites ||= parseNumber(text.slice(1, 6));
    else if (!UNUSED_LINE.test(text)) {
      // It may have been an epoch line, and then the positions after it are not of the last epoch.
      this.time = NaN;
      this.reject(line, 'is no SP3 record. The rest of its epoch is left out');
    }
  }

  finish(lastLine: number): void {
    if (this.satellites.size === 0) {
      throw new InputError('no-orbits', 'The file holds no position.', { line: lastLine });
    }
    const { epochs, satellites } = this.stated;
    if (!this.ended && this.epochCount < epochs) {
      const message = `The file ends after ${this.epochCount} of its ${epochs} epochs. What is there is used.`;
      this.report.leaveOut(TRUNCATED_FILE, message, lastLine);
      return this.flush();
    }
    if (epochs !== this.epochCount || satellites !== this.satellites.size) {
      const message =
        `The header counts ${epochs} epochs and ${satellites} satellites, but the file holds ` +
        `${this.epochCount} and ${this.satellites.size}. What is there is used.`;
      this.report.warn('wrong-header-count', message);
    }
    if (!this.ended) this.report.warn('ends-early', 'The file ends without EOF.', lastLine);
    this.flush();
  }

  private readFirstLine(text: string): void {
    this.stated.epochs = parseNumber(text.slice(32, 39));
    const type = text.slice(52, 55).trim();
    this.source = `${type} ${text.slice(56, 60).trim()}`.replace(/[^ -~]/g, '?').trim();
    // Extrapolated, or made from broadcast orbits.
    if (type === 'EXT' || type === 'BCT') this.rank = Rank.predicted;
  }

  private readTimeSystem(text: string, line: number): void {
    const name = text.slice(9, 12);
    this.timeSystem ??= timeSystemNamed(/^(ccc| *)$/.test(name) ? 'GPS' : name, line);
  }

  private readEpoch(text: string, line: Line): void {
    const reading = calendarTime(parseNumbers(text.slice(1)));
    this.time = reading + (this.timeSystem?.(reading) ?? 0);
    this.epochCount++;
    if (Number.isNaN(reading)) this.reject(line, 'is no date. Its epoch is left out');
    if (this.sampleCount >= MAX_SAMPLES_PER_ITEM) this.flush();
  }

  private readPosition(text: string, line: Line): void {
    if (Number.isNaN(this.time)) return;
    const satellite = parseSatellite(text.slice(1, 4), 'G');
    const [x, y, z, clock] = VALUE_COLUMNS.map((at) =>
      parseNumber(text.slice(at, at + VALUE_WIDTH)),
    );
    const hasSoundClock =
      line.isBlank(POSITION_END_COLUMN, CLOCK_END_COLUMN) ||
      (line.length >= CLOCK_END_COLUMN && !Number.isNaN(clock));
    if (!satellite || line.length < POSITION_END_COLUMN || isNaN(x + y + z) || !hasSoundClock) {
      return this.reject(line, 'is not a satellite with its position, and is left out');
    }
    this.satellites.add(satellite);
    if (!isSolvedSystem(satellite[0])) {
      this.report.skipUnused(`${systemName(satellite[0])} positions`);
    } else if (text[MANOEUVRE_COLUMN] === 'M') {
      if (!this.manoeuvres.get(satellite)?.push(this.time))
        this.manoeuvres.set(satellite, [this.time]);
      this.report.skipUnused('positions during a manoeuvre');
    } else if (x === 0 && y === 0 && z === 0) {
      this.report.skipUnused('positions marked as missing');
    } else {
      if (text[PREDICTED_COLUMN] === 'P') this.rank = Rank.predicted;
      const clockS = Math.abs(clock) < NO_CLOCK_MICROSECONDS ? clock * 1e-6 : NaN;
      this.addSample(satellite, [x * 1000, y * 1000, z * 1000], clockS, line);
    }
  }

  private addSample(satellite: SatelliteId, positionM: number[], clockS: number, line: Line): void {
    const samples = this.samples.get(satellite) ?? { time: [], positionM: [], clockS: [] };
    if (this.time <= (samples.time.at(-1) ?? -Infinity)) {
      return this.reject(line, 'repeats an epoch or is out of order, and is left out');
    }
    samples.time.push(this.time);
    samples.positionM.push(...positionM);
    samples.clockS.push(clockS);
    this.samples.set(satellite, samples);
    this.sampleCount++;
  }

  private reject(line: Line, fault: string): void {
    this.report.leaveOut('damaged-record', `${line.quoted()} ${fault}.`, line.number);
  }

  private flush(): void {
    const precise = [...this.samples].map(
      ([satellite, { time, positionM, clockS }]): PreciseOrbit => ({
        satellite,
        source: this.source,
        rank: this.rank,
        time: Float64Array.from(time),
        positionM: Float64Array.from(positionM),
        clockS: Float64Array.from(clockS),
        ...(this.manoeuvres.has(satellite) && { manoeuvres: this.manoeuvres.get(satellite) }),
      }),
    );
    if (precise.length > 0) this.report.addOrbits({ ephemerides: [], precise });
    this.samples.clear();
    this.manoeuvres.clear();
    this.sampleCount = 0;
  }
}

/** SP3 has no field for the kind of product, but the IGS names tell: `igu…`, `IGS0OPSRAP_…`. */
function rankOfName(file: string): number {
  const name = file.split(/[\\/]/).at(-1) ?? '';
  if (/^(\w{7}(ULT|NRT|PRD|RTS)_|[a-z]{2}u\d{5})/i.test(name)) return Rank.predicted;
  return /^(\w{7}RAP_|[a-z]{2}r\d{5})/i.test(name) ? Rank.rapid : Rank.final;
}

function rankOfComment(text: string): number {
  if (/ULTRA/i.test(text)) return Rank.predicted;
  return /RAPID/i.test(text) ? Rank.rapid : Rank.final;
}
