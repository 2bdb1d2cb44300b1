import { InputError, type Warning } from '@groundshift/diagnostics';
import { firstTime, type InputItem, RinexObservationWriter } from '@groundshift/formats';
import type { GpsTime } from '@groundshift/geodesy';
import { type ObservationPiece, samplingGrid } from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';

/** What must be known of a whole input before the first line of RINEX can be written. */
export class Survey {
  readonly pieceStarts: GpsTime[] = [];
  readonly ephemerides: Ephemeris[] = [];
  readonly warnings: Warning[] = [];
  /** The writer reads these when it writes the header, by which time the interval is settled. */
  private readonly writerOptions: { intervalS?: number } = {};
  /** Has every observation type declared. */
  readonly writer = new RinexObservationWriter(this.writerOptions);
  private readonly intervalsS = new Set<number>();
  private readonly markerOfFile = new Map<string, string | undefined>();
  private readonly formats = new Set<string>();
  private firstError?: InputError;

  add(item: InputItem): void {
    if (item.type === 'file') this.formats.add(`${item.kind}: ${item.format}`);
    else if (item.type === 'observations') this.addPiece(item.file, item.piece);
    else if (item.type === 'orbits') this.ephemerides.push(...item.orbits.ephemerides);
    else if (item.type === 'warning') this.warnings.push(item.warning);
    else if (item.type === 'error') {
      const { code, message } = item.error;
      this.firstError ??= item.error;
      this.warnings.push({ code, message, file: item.file, leftOut: true });
    }
  }

  /** Throws an `InputError` unless the input holds observations, and those of one station. */
  requireOneStation(file: string): void {
    if (this.pieceStarts.length === 0) {
      const found = [...this.formats].join('; ');
      const causes = this.warnings.map(({ message }) => `\n${message}`).join('');
      const reason = `The file holds no observations to convert (${found}).${causes}`;
      throw this.firstError ?? new InputError('no-observations', reason, { file });
    }
    const markers = new Set([...this.markerOfFile.values()].filter(Boolean));
    if (markers.size > 1) {
      const reason = `The archive holds several stations (${[...markers].join(', ')}). Unpack it and convert each.`;
      throw new InputError('several-stations', reason, { file });
    }
  }

  private addPiece(file: string, { header, observations }: ObservationPiece): void {
    this.pieceStarts.push(firstTime(observations));
    this.writer.declare(observations);
    if (!this.markerOfFile.has(file)) this.markerOfFile.set(file, header.markerName?.toUpperCase());
    const grid = samplingGrid(observations);
    if (!grid) return;
    this.intervalsS.add(grid.intervalS);
    this.writerOptions.intervalS = this.intervalsS.size === 1 ? grid.intervalS : undefined;
  }
}
