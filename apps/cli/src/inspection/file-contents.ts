import type { AntennaCalibration } from '@groundshift/antennas';
import type { Warning } from '@groundshift/diagnostics';
import type { FileKind, InputItem } from '@groundshift/formats';
import type { GpsTime } from '@groundshift/geodesy';
import { QualityMeter, type SatelliteId, type StationHeader } from '@groundshift/observations';
import { lacksAccuracyPrediction, type OrbitData } from '@groundshift/orbits';

/** What is kept of a file while it streams past: sums and names, never the data. */
export class FileContents {
  /** Each different one, in the order of the file. */
  readonly headers: StationHeader[] = [];
  readonly quality = new QualityMeter();
  readonly orbitSatellites = new Set<SatelliteId>();
  /** Reference times of ephemerides, or the epochs of precise orbits. */
  readonly orbitTimes = new Set<GpsTime>();
  ephemerides = 0;
  unhealthyEphemerides = 0;
  readonly antennas: Pick<AntennaCalibration, 'type' | 'serialNumber'>[] = [];
  /** With the error that ended the file, if one did. */
  readonly warnings: Warning[] = [];
  error?: string;

  constructor(
    readonly file: string,
    readonly kind: FileKind,
    readonly format: string,
  ) {}

  get hasData(): boolean {
    return this.headers.length + this.orbitSatellites.size + this.antennas.length > 0;
  }

  add(item: InputItem): void {
    if (item.type === 'observations') {
      const { header, observations } = item.piece;
      if (JSON.stringify(header) !== JSON.stringify(this.headers.at(-1))) this.headers.push(header);
      this.quality.add(observations);
    } else if (item.type === 'orbits') {
      this.addOrbits(item.orbits);
    } else if (item.type === 'antennas') {
      this.antennas.push(
        ...item.calibrations.map(({ type, serialNumber }) => ({ type, serialNumber })),
      );
    } else if (item.type === 'warning') {
      this.warnings.push(item.warning);
    } else if (item.type === 'error') {
      const { code, message, place } = item.error;
      this.error = message;
      this.warnings.push({ code, message, file: this.file, line: place.line, leftOut: true });
    }
  }

  private addOrbits({ ephemerides, precise }: OrbitData): void {
    for (const ephemeris of ephemerides) {
      const { satellite, orbitTime, health } = ephemeris;
      this.orbitSatellites.add(satellite);
      this.orbitTimes.add(orbitTime);
      this.ephemerides++;
      if (health !== 0 || lacksAccuracyPrediction(ephemeris)) this.unhealthyEphemerides++;
    }
    for (const { satellite, time } of precise) {
      this.orbitSatellites.add(satellite);
      for (const epoch of time) this.orbitTimes.add(epoch);
    }
  }
}

/** The files of one input, each as soon as it has been read to its end. */
export async function* fileContents(items: AsyncIterable<InputItem>): AsyncGenerator<FileContents> {
  let current: FileContents | undefined;
  for await (const item of items) {
    if (item.type !== 'file') {
      current?.add(item);
      continue;
    }
    if (current) yield current;
    current = new FileContents(item.file, item.kind, item.format);
  }
  if (current) yield current;
}
