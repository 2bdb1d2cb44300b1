import type { AntennaCalibration } from '@groundshift/antennas';
import { InputError } from '@groundshift/diagnostics';
import type { FileReport } from '../file-report';
import type { Line, LineReader } from '../text/line';
import { quoted } from '../text/quoted';
import { type AntexLine, isSatelliteAntenna, parseAntenna } from './antenna-record';

const MAX_ANTENNAS_PER_ITEM = 200;
/** Thirty frequencies at every degree of azimuth, with their uncertainties, stay below this. */
const MAX_ANTENNA_LINES = 30_000;
const LABEL =
  /(?:(?:START|END) OF (?:ANTENNA|FREQUENCY|FREQ RMS|HEADER)|TYPE \/ SERIAL NO|DAZI|ZEN1 \/ ZEN2 \/ DZEN|NORTH \/ EAST \/ UP|PCV TYPE \/ REFANT|COMMENT)$/i;

/** The receiver antennas of an ANTEX 1.x file. */
export class AntexReader implements LineReader {
  readonly inHeader = false;
  private calibrations: AntennaCalibration[] = [];
  /** Set while inside a receiver antenna. */
  private lines?: AntexLine[];
  private inSatelliteAntenna = false;
  private isEmpty = true;

  constructor(private readonly report: FileReport) {}

  read(line: Line): void {
    const parsed = parseLine(line);
    const { label, content, number } = parsed;
    if (label === 'START OF ANTENNA') {
      if (this.lines) {
        this.report.warn(
          'antenna-not-ended',
          'END OF ANTENNA is missing before this line.',
          number,
        );
        this.endAntenna(number);
      }
      this.lines = [parsed];
      this.inSatelliteAntenna = this.isEmpty = false;
    } else if (label === 'END OF ANTENNA') {
      this.endAntenna(number);
    } else if (label === 'TYPE / SERIAL NO' && isSatelliteAntenna(content)) {
      this.report.skipUnused('satellite antennas');
      this.lines = undefined;
      this.inSatelliteAntenna = true;
    } else if (label === 'PCV TYPE / REFANT' && /^R/i.test(content)) {
      const message = 'These calibrations are relative. Do not mix them with absolute ones.';
      this.report.warn('relative-calibrations', message, number);
    } else if (this.lines && this.lines.length < MAX_ANTENNA_LINES && !line.isBlank()) {
      this.lines.push(parsed);
    }
  }

  finish(lastLine: number): void {
    if (this.isEmpty) {
      throw new InputError('no-antennas', 'The file holds no antenna.', { line: lastLine });
    }
    if (this.lines || this.inSatelliteAntenna) this.report.endsInside('an antenna', lastLine);
    this.flush();
  }

  private endAntenna(line: number): void {
    const { lines, inSatelliteAntenna } = this;
    this.lines = undefined;
    this.inSatelliteAntenna = false;
    if (inSatelliteAntenna) return;
    if (!lines) return this.reject([], 'START OF ANTENNA is missing', line);
    try {
      if (this.calibrations.push(parseAntenna(lines)) === MAX_ANTENNAS_PER_ITEM) this.flush();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.reject(lines, error.reason, error.place.line);
    }
  }

  private reject(lines: AntexLine[], cause: string, line?: number): void {
    const type = lines.find(({ label }) => label === 'TYPE / SERIAL NO')?.content.slice(0, 20);
    const antenna = type ? `The antenna ${quoted(type)}` : 'An antenna';
    this.report.leaveOut('damaged-record', `${antenna} is left out: ${cause}.`, line);
  }

  private flush(): void {
    if (this.calibrations.length > 0) this.report.addAntennas(this.calibrations);
    this.calibrations = [];
  }
}

function parseLine(line: Line): AntexLine {
  const text = line.text().trimEnd();
  const { number } = line;
  const label = /[a-z]$/i.test(text) ? LABEL.exec(text)?.[0] : undefined;
  if (label) return { label: label.toUpperCase(), content: text.slice(0, -label.length), number };
  const pattern = /^ *NOAZI(.*)/i.exec(text);
  if (pattern) return { label: 'NOAZI', content: pattern[1], number };
  return { label: '', content: text, number };
}
