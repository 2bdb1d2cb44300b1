import type { AntennaCalibration } from '@groundshift/antennas';
import type { InputError, Warning } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import type { ObservationPiece } from '@groundshift/observations';
import type { OrbitData } from '@groundshift/orbits';

export type FileKind = 'observation' | 'navigation' | 'orbit' | 'antenna' | 'raw' | 'unknown';

/**
 * What `readInput` yields. `file` is the input's name, or `archive.zip/member` inside an archive.
 * Each file starts with one `file` item; an `error` item ends that file, and what came before stands.
 */
export type InputItem = { file: string } & (
  | { type: 'file'; kind: FileKind; /** Such as `RINEX 3.04, Hatanaka, gzip`. */ format: string }
  | { type: 'observations'; piece: ObservationPiece }
  | { type: 'orbits'; orbits: OrbitData }
  | { type: 'antennas'; calibrations: AntennaCalibration[] }
  | { type: 'warning'; warning: Warning }
  | { type: 'error'; error: InputError }
);

export interface Input {
  name: string;
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** When known beforehand, a file past the size limit is refused without being read. */
  sizeBytes?: number;
  /** A moment within three days of the data, for raw logs that carry no week. */
  approximateTime?: GpsTime;
}
