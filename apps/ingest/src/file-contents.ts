import { randomUUID } from 'node:crypto';
import { extent, group } from 'd3-array';
import { packCalibration, type PackedCalibration } from '@groundshift/antennas';
import type { Warning } from '@groundshift/diagnostics';
import { type Input, type InputItem, readInput } from '@groundshift/formats';
import { spanAround } from '@groundshift/geodesy';
import {
  isFirstBand,
  type ObservationPiece,
  SIMULATED_RECEIVER,
  systemOf,
  sessionBlocks,
} from '@groundshift/observations';
import { mergeOrbitData, type OrbitData, type OrbitDay, packOrbitDays } from '@groundshift/orbits';
import type { NewBlock, Recording } from '@groundshift/store';

/** All that one original holds, in the form in which it is stored. */
export interface FileContents {
  recordings: Recording[];
  blocks: NewBlock[];
  orbitDays: OrbitDay[];
  calibrations: PackedCalibration[];
  warnings: Warning[];
}

/** Files close on the next one's first epoch, or are cut by UTC. So little data makes no session. */
const LONGEST_OVERHANG_S = 120;
/** Most satellites of a dual-frequency receiver have a second band, whatever its mix of systems. */
const LEAST_SECOND_BAND_SHARE = 0.25;

export function isDualFrequency({ observations }: ObservationPiece): boolean {
  const phases = [0, 0];
  for (const { satellite, signal, phaseCycles } of observations.tracks) {
    const band = isFirstBand(systemOf(satellite), signal) ? 0 : 1;
    if (!Number.isNaN(phaseCycles[phaseCycles.length >> 1])) phases[band] += phaseCycles.length;
  }
  return phases[1] > LEAST_SECOND_BAND_SHARE * phases[0];
}

function markOverhangs(blocks: NewBlock[], sessionS: number): void {
  for (const ofRecording of group(blocks, ({ recordingId }) => recordingId).values()) {
    const sessions = [...group(ofRecording, ({ first }) => spanAround(first, sessionS).start)];
    const brief = sessions.filter(([, ofSession]) => {
      const [first = 0, last = 0] = extent(ofSession.flatMap((one) => [one.first, one.last]));
      return last - first < LONGEST_OVERHANG_S;
    });
    if (brief.length === sessions.length) continue;
    for (const [, ofSession] of brief) for (const block of ofSession) block.use = 'overhang';
  }
}

/** Packs each piece as it is read, so that a day at 1 Hz is never in memory unpacked. */
class ContentsCollector {
  private readonly contents: FileContents = {
    recordings: [],
    blocks: [],
    orbitDays: [],
    calibrations: [],
    warnings: [],
  };
  private orbits: OrbitData[] = [];
  /** The recordings of the file being read: one for each marker that it visits. */
  private open: Recording[] = [];

  constructor(private readonly sessionS: number) {}

  add(item: InputItem): void {
    switch (item.type) {
      case 'file':
        this.packOrbits();
        this.open = [];
        this.begin({ name: item.file, kind: item.kind, format: item.format });
        break;
      case 'observations':
        this.addPiece(item.piece);
        break;
      case 'orbits':
        this.orbits.push(item.orbits);
        break;
      case 'antennas':
        for (const one of item.calibrations) this.contents.calibrations.push(packCalibration(one));
        break;
      case 'warning':
        this.contents.warnings.push(item.warning);
        break;
      case 'error': {
        const { code, message, place } = item.error;
        const { line } = place;
        this.contents.warnings.push({ code, message, file: item.file, line, leftOut: true });
      }
    }
  }

  finish(): FileContents {
    this.packOrbits();
    markOverhangs(this.contents.blocks, this.sessionS);
    return this.contents;
  }

  private begin({ name, kind, format }: Pick<Recording, 'name' | 'kind' | 'format'>): Recording {
    const recording = { id: randomUUID(), name, kind, format, dualFrequency: false };
    this.open.push(recording);
    this.contents.recordings.push(recording);
    return recording;
  }

  private addPiece(piece: ObservationPiece): void {
    const { markerName, approximatePosition, receiverSerial, receiverType } = piece.header;
    const recording =
      this.open.find((one) => one.first === undefined || one.markerName === markerName) ??
      this.begin(this.open[0]);
    recording.markerName = markerName;
    recording.position ??= approximatePosition;
    recording.receiverSerial ??= receiverSerial;
    recording.simulated ||= receiverType === SIMULATED_RECEIVER;
    recording.dualFrequency ||= isDualFrequency(piece);
    for (const block of sessionBlocks(piece, this.sessionS)) {
      recording.first = Math.min(recording.first ?? Infinity, block.first);
      recording.last = Math.max(recording.last ?? -Infinity, block.last);
      this.contents.blocks.push({ ...block, recordingId: recording.id, use: 'session' });
    }
  }

  private packOrbits(): void {
    if (this.orbits.length === 0) return;
    this.contents.orbitDays.push(...packOrbitDays(mergeOrbitData(this.orbits)));
    this.orbits = [];
  }
}

export async function readContents(input: Input, sessionS: number): Promise<FileContents> {
  const collector = new ContentsCollector(sessionS);
  for await (const item of readInput(input)) collector.add(item);
  return collector.finish();
}
