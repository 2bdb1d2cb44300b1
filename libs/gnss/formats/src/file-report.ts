import type { AntennaCalibration } from '@groundshift/antennas';
import { placed } from '@groundshift/diagnostics';
import type { ObservationPiece } from '@groundshift/observations';
import type { OrbitData } from '@groundshift/orbits';
import { TRUNCATED_FILE } from './containers/container-errors';
import type { InputItem } from './input-item';

/** A fault that repeats is shown this often, and counted after that. */
const MAX_WARNINGS_PER_CODE = 3;

/** Gathers the items of one file until `readInput` yields them. */
export class FileReport {
  private readonly items: InputItem[] = [];
  private readonly warningCounts = new Map<string, number>();
  private readonly unused = new Map<string, number>();

  constructor(readonly file: string) {}

  addObservations(piece: ObservationPiece): void {
    this.items.push({ file: this.file, type: 'observations', piece });
  }

  addOrbits(orbits: OrbitData): void {
    this.items.push({ file: this.file, type: 'orbits', orbits });
  }

  addAntennas(calibrations: AntennaCalibration[]): void {
    this.items.push({ file: this.file, type: 'antennas', calibrations });
  }

  /** Something was assumed or is suspect, but no data is lost. */
  warn(code: string, message: string, line?: number): void {
    if (this.isShown(code)) this.addWarning(code, message, { line });
  }

  /** Data that should have been read was not. */
  leaveOut(code: string, message: string, line?: number): void {
    if (this.isShown(code)) this.addWarning(code, message, { line, leftOut: true });
  }

  /** The file stops inside `what`, such as "an epoch". */
  endsInside(what: string, line: number): void {
    const message = `The file ends inside ${what}, which is left out. What comes before it is kept.`;
    this.leaveOut(TRUNCATED_FILE, message, line);
  }

  /** Counts a sound record of a kind that solutions do not use, such as "GLONASS ephemerides". */
  skipUnused(kind: string): void {
    this.unused.set(kind, (this.unused.get(kind) ?? 0) + 1);
  }

  /** Adds what was only counted. */
  summarise(): void {
    for (const [code, count] of this.warningCounts) {
      const hidden = count - MAX_WARNINGS_PER_CODE;
      if (hidden > 0) this.addWarning(code, `${hidden} more warnings of the kind ${code}.`);
    }
    if (this.unused.size === 0) return;
    const counts = [...this.unused].map(([kind, count]) => `${kind} (${count})`).join(', ');
    this.addWarning('unused-records', `Skipped, as solutions do not use them: ${counts}.`);
  }

  take(): InputItem[] {
    return this.items.splice(0);
  }

  private isShown(code: string): boolean {
    const count = (this.warningCounts.get(code) ?? 0) + 1;
    this.warningCounts.set(code, count);
    return count <= MAX_WARNINGS_PER_CODE;
  }

  private addWarning(
    code: string,
    text: string,
    details: { line?: number; leftOut?: boolean } = {},
  ): void {
    const { file } = this;
    const message = placed(text, { file, line: details.line });
    this.items.push({ file, type: 'warning', warning: { code, message, file, ...details } });
  }
}
