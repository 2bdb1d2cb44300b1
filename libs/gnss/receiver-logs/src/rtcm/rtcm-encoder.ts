import { SPEED_OF_LIGHT_M_PER_S, type GpsTime } from '@groundshift/geodesy';
import {
  frequencyHz,
  HALF_CYCLE,
  isSolvedSystem,
  LOCK_LOST,
  systemOf,
  type Observations,
  type StationHeader,
  type Track,
} from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';
import { group } from 'd3-array';
import { crc24q } from '../bits/checksums';
import { RTCM_PREAMBLE } from '../frame-scanner';
import { satelliteNumber } from '../measurements/satellite-id';
import { encodeEphemerisMessage } from './ephemeris-messages';
import { encodeMsms, type MsmCell } from './msm-encoder';
import { MILLISECOND_M, MSM_SIGNALS } from './msm-layout';
import { encodeDateMessage, encodeStationMessages, holdsHeight } from './station-messages';

/** An MSM holds a phase within 1171 m of the rough range, which is within 147 m of the code. */
const FURTHEST_PHASE_M = 1000;

export interface RtcmEncoderOptions {
  /** 0 to 4095. Default 0. */
  stationId?: number;
  /** Default 7. */
  msm?: 4 | 5 | 6 | 7;
}

/** An unbroken run of one signal's phase. */
interface Arc {
  startMs: number;
  /** Whole cycles taken off to bring the phase near the code. */
  offsetCycles: number;
}

/** A track, and how far it has been sent. */
interface Cursor {
  track: Track;
  row: number;
  number: number;
  signalId: number;
  wavelengthM: number;
}

/** Puts the preamble, length and checksum around each message, and joins them. */
export function frameRtcm(messages: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(messages.reduce((total, { length }) => total + length + 6, 0));
  let start = 0;
  for (const message of messages) {
    const end = start + 3 + message.length;
    bytes.set([RTCM_PREAMBLE, message.length >> 8, message.length], start);
    bytes.set(message, start + 3);
    const crc = crc24q(bytes, start, end);
    bytes.set([crc >> 16, crc >> 8, crc], end);
    start = end + 3;
  }
  return bytes;
}

function openCursor(track: Track): Cursor {
  const { satellite, signal } = track;
  const system = systemOf(satellite);
  const [id] = Object.entries(MSM_SIGNALS[system]).find(([, code]) => code === signal) ?? [];
  const hertz = frequencyHz(system, signal, track.frequencyNumber);
  if (!id || !hertz) throw new RangeError(`RTCM has no signal ${signal} of ${satellite}`);
  const wavelengthM = SPEED_OF_LIGHT_M_PER_S / hertz;
  return { track, row: 0, number: satelliteNumber(satellite), signalId: Number(id), wavelengthM };
}

/**
 * Some receivers step their codes by whole milliseconds and leave their phases. The phases can follow
 * without a loss of lock, since a millisecond is whole cycles of all but some GLONASS frequencies.
 */
function clockJumpCycles(strayCycles: number, wavelengthM: number): number | undefined {
  const jumpM = MILLISECOND_M * Math.round((strayCycles * wavelengthM) / MILLISECOND_M);
  const cycles = jumpM / wavelengthM;
  const isJump = Math.abs(strayCycles * wavelengthM - jumpM) <= FURTHEST_PHASE_M;
  return isJump && Math.abs(cycles - Math.round(cycles)) < 0.01 ? Math.round(cycles) : undefined;
}

/** Writes one station's data of the stored systems as RTCM 3, as a receiver would stream it. */
export class RtcmEncoder {
  private readonly stationId: number;
  private readonly level: number;
  private readonly arcs = new Map<string, Arc>();

  constructor({ stationId = 0, msm = 7 }: RtcmEncoderOptions = {}) {
    this.stationId = stationId;
    this.level = msm;
  }

  static carries({ satellite, signal }: Track): boolean {
    return Object.values(MSM_SIGNALS[systemOf(satellite)]).includes(signal);
  }

  static carriesHeight(heightM: number): boolean {
    return holdsHeight(heightM);
  }

  /** 1013, the only message that tells apart dates 1024 weeks from each other where GPS is alone. */
  date(time: GpsTime): Uint8Array {
    return frameRtcm([encodeDateMessage(this.stationId, time)]);
  }

  /** 1005 or, with an antenna height, 1006; and 1033. */
  station(header: StationHeader): Uint8Array {
    return frameRtcm(encodeStationMessages(this.stationId, header));
  }

  ephemeris(ephemeris: Ephemeris): Uint8Array {
    return frameRtcm([encodeEphemerisMessage(ephemeris)]);
  }

  /**
   * The frames of each epoch. Lock times run on from earlier calls. An MSM cannot hold a satellite
   * without any code or a GLONASS one without its frequency number, and its phases may differ from those given by whole cycles per arc.
   */
  *epochs({
    origin,
    epochS,
    tracks,
  }: Observations): Generator<{ time: GpsTime; bytes: Uint8Array }> {
    const { stationId, level } = this;
    const cursors = tracks
      .filter(({ satellite }) => isSolvedSystem(systemOf(satellite)))
      .filter((track) => systemOf(track.satellite) !== 'R' || track.frequencyNumber !== undefined)
      .map(openCursor);
    for (let epoch = 0; epoch < epochS.length; epoch++) {
      const tagMs = Math.round(epochS[epoch] * 1000);
      const timeMs = origin * 1000 + tagMs;
      // Rounding the tag to RTCM's milliseconds resets the receiver's clock, which moves all ranges.
      const clockStepM = (tagMs / 1000 - epochS[epoch]) * SPEED_OF_LIGHT_M_PER_S;
      const present = cursors.filter(({ track, row }) => track.epoch[row] === epoch);
      const cells = [...group(present, ({ track }) => track.satellite).values()].flatMap(
        (ofSatellite) => this.cellsOf(ofSatellite, timeMs, clockStepM),
      );
      for (const cursor of present) cursor.row++;
      yield {
        time: timeMs / 1000,
        bytes: frameRtcm(encodeMsms({ stationId, level, timeMs }, cells)),
      };
    }
  }

  private cellsOf(cursors: Cursor[], timeMs: number, clockStepM: number): MsmCell[] {
    for (const { track, row } of cursors)
      if (track.lossOfLock[row] & LOCK_LOST) this.arcs.delete(track.satellite + track.signal);
    const rangeM = cursors.map(({ track, row }) => track.codeM[row]).find(Number.isFinite);
    if (rangeM === undefined) return [];
    return cursors.map((cursor) => {
      const { track, row, number, signalId, wavelengthM } = cursor;
      const arc = this.arcOf(cursor, rangeM, timeMs);
      return {
        system: systemOf(track.satellite),
        number,
        frequencyNumber: track.frequencyNumber,
        signalId,
        satelliteRangeM: rangeM + clockStepM,
        codeM: track.codeM[row] + clockStepM,
        phaseM: (track.phaseCycles[row] - arc.offsetCycles) * wavelengthM + clockStepM,
        rateMPerS: -(track.dopplerHz?.[row] ?? NaN) * wavelengthM,
        strengthDbHz: track.strengthDbHz?.[row] ?? NaN,
        lockS: (timeMs - arc.startMs) / 1000,
        isHalfCycle: (track.lossOfLock[row] & HALF_CYCLE) !== 0,
      };
    });
  }

  private arcOf({ track, row, wavelengthM }: Cursor, rangeM: number, timeMs: number): Arc {
    const key = track.satellite + track.signal;
    const aboveCycles = track.phaseCycles[row] - rangeM / wavelengthM;
    const known = this.arcs.get(key);
    const hasStrayed =
      Math.abs(aboveCycles - (known?.offsetCycles ?? 0)) * wavelengthM > FURTHEST_PHASE_M;
    if (known && !hasStrayed) return known;
    const jumpCycles = known && clockJumpCycles(aboveCycles - known.offsetCycles, wavelengthM);
    if (known && jumpCycles)
      return Object.assign(known, { offsetCycles: known.offsetCycles + jumpCycles });
    const arc = { startMs: timeMs, offsetCycles: hasStrayed ? Math.round(aboveCycles) : 0 };
    if (!Number.isNaN(aboveCycles)) this.arcs.set(key, arc);
    return arc;
  }
}
