import { InputError, type Warning } from '@groundshift/diagnostics';
import { firstTime, type InputItem, RinexObservationWriter } from '@groundshift/formats';
import type { GpsTime } from '@groundshift/geodesy';
import {
  CENTRE_FREQUENCY,
  type ObservationPiece,
  type SatelliteId,
  samplingGrid,
} from '@groundshift/observations';
import { type Ephemeris, isModern } from '@groundshift/orbits';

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
  private readonly numbered = new Set<SatelliteId>();
  private readonly inMetres = new Set<SatelliteId>();
  private modernEphemerides = 0;
  private firstError?: InputError;

  add(item: InputItem): void {
    if (item.type === 'file') this.formats.add(`${item.kind}: ${item.format}`);
    else if (item.type === 'observations') this.addPiece(item.file, item.piece);
    else if (item.type === 'orbits') this.addEphemerides(item.orbits.ephemerides);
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

  /** Names what was read, but has no place in RINEX 3.04. */
  unwritable(): Warning[] {
    const satellites = [...this.inMetres].filter((one) => !this.numbered.has(one)).sort();
    const messages = [
      satellites.length > 0 &&
        `The phases of ${satellites.join(', ')} are not written, as the log does not tell their frequency numbers. Have the receiver send MSM5, MSM7 or 1020.`,
      this.modernEphemerides > 0 &&
        `${this.modernEphemerides} CNAV, CNV1 or CNV2 ephemerides are skipped, as RINEX 3 cannot hold them.`,
    ];
    return messages.flatMap((message) => (message ? { code: 'unused-records', message } : []));
  }

  private addEphemerides(ephemerides: Ephemeris[]): void {
    this.modernEphemerides += ephemerides.filter(isModern).length;
    this.ephemerides.push(...ephemerides.filter((one) => !isModern(one)));
  }

  private addPiece(file: string, { header, observations }: ObservationPiece): void {
    this.pieceStarts.push(firstTime(observations));
    this.writer.declare(observations);
    for (const { satellite, frequencyNumber, lossOfLock } of observations.tracks) {
      if (frequencyNumber !== undefined) this.numbered.add(satellite);
      else if (lossOfLock.some((flags) => flags & CENTRE_FREQUENCY)) this.inMetres.add(satellite);
    }
    if (!this.markerOfFile.has(file)) this.markerOfFile.set(file, header.markerName?.toUpperCase());
    const grid = samplingGrid(observations);
    if (!grid) return;
    this.intervalsS.add(grid.intervalS);
    this.writerOptions.intervalS = this.intervalsS.size === 1 ? grid.intervalS : undefined;
  }
}
