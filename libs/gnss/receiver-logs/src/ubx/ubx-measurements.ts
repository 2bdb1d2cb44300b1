import { WEEK_S, type GpsTime } from '@groundshift/geodesy';
import { HALF_CYCLE, LOCK_LOST, type GnssSystem, type SignalCode } from '@groundshift/observations';
import { isBeidouGeostationary } from '@groundshift/orbits';
import { MalformedMessage } from '../bits/bit-reader';
import type { Frame } from '../frame';
import type { LogReport } from '../log-report';
import type { EpochAssembler } from '../measurements/epoch-assembler';
import { satelliteId, SBAS_PRN_OFFSET } from '../measurements/satellite-id';
import { RXM_RAW, RXM_RAWX, UBX_SYSTEMS, viewOf } from './ubx-messages';

const RAWX = { headerBytes: 16, countAt: 11, blockBytes: 32 };
const RAW = { headerBytes: 8, countAt: 6, blockBytes: 24 };

/** The bits of `trkStat`. */
const CODE_VALID = 1;
const PHASE_VALID = 2;
const HALF_CYCLE_RESOLVED = 4;
const HALF_CYCLE_SUBTRACTED = 8;
/** In steps of 0.004 cycle. A receiver that reports more noise than this is about to lose lock. */
const NOISIEST_PHASE = { generation8: 5, later: 14 };
const NOISE_STEP_CYCLES = 0.004;
/** Generation 8 has only the first band, whose signals go up to this `sigId`. */
const HIGHEST_GENERATION_8_SIGNAL = 1;
/** RTKLIB adds this to a u-blox's phases of BeiDou's geostationary satellites, and so to most RINEX. */
const GEOSTATIONARY_SHIFT_CYCLES = 0.5;
const LONGEST_LOCK_MS = 64_500;
/** The counter advances with the tracking loop, not at the very epoch. */
const LOCK_SLACK_S = 0.05;
/** RXM-RAW's `mesQI`: from these values the code, and then the phase, are good. */
const CODE_QUALITY = 4;
const PHASE_QUALITY = 5;
/** No range, phase or Doppler is this large, and RINEX could not hold it. */
const LARGEST_VALUE = 1e9;
const HIGHEST_NUMBER = 63;
/** A receiver that has not found the time yet counts from week 0. */
const FIRST_PLAUSIBLE_WEEK = 1024;
const LAST_PLAUSIBLE_WEEK = 8191;

/** By `sigId`. */
// prettier-ignore
const SIGNALS: Record<GnssSystem, Record<number, SignalCode | undefined>> = {
  G: { 0: '1C', 3: '2L', 4: '2S', 6: '5I', 7: '5Q' },
  S: { 0: '1C' },
  E: { 0: '1C', 1: '1B', 3: '5I', 4: '5Q', 5: '7I', 6: '7Q', 8: '6B', 9: '6C', 10: '6A' },
  C: { 0: '2I', 1: '2I', 2: '7I', 3: '7I', 4: '6I', 5: '1P', 6: '1D', 7: '5P', 8: '5D', 10: '6I' },
  J: { 0: '1C', 1: '1Z', 4: '2S', 5: '2L', 8: '5I', 9: '5Q', 12: '1E' },
  R: { 0: '1C', 2: '2C' },
  I: { 0: '5A' },
};

export function isUbxMeasurement({ protocol, type }: Frame): boolean {
  return protocol === 'UBX' && (type === RXM_RAWX || type === RXM_RAW);
}

/** The whole second of an RXM-RAWX or RXM-RAW and the rest; undefined before the week is known. */
export function ubxEpochOf(frame: Frame): [GpsTime, number] | undefined {
  const isExtended = frame.type === RXM_RAWX;
  const view = viewOf(frame, (isExtended ? RAWX : RAW).headerBytes);
  const timeOfWeekS = isExtended ? view.getFloat64(0, true) : view.getInt32(0, true) / 1000;
  const week = view.getUint16(isExtended ? 8 : 4, true);
  if (week < FIRST_PLAUSIBLE_WEEK) return undefined;
  if (week > LAST_PLAUSIBLE_WEEK || !(timeOfWeekS > -1 && timeOfWeekS < WEEK_S + 1))
    throw new MalformedMessage('its time does not exist');
  const secondS = Math.floor(timeOfWeekS);
  return [week * WEEK_S + secondS, timeOfWeekS - secondS];
}

function valueIf(isValid: boolean, value: number): number {
  return isValid && value !== 0 && Math.abs(value) < LARGEST_VALUE ? value : NaN;
}

/** Decodes RXM-RAWX, and the RXM-RAW of receivers before the M8. */
export class UbxMeasurements {
  private noisiestPhase = NOISIEST_PHASE.generation8;

  constructor(
    private readonly epochs: EpochAssembler,
    private readonly report: LogReport,
  ) {}

  decode(frame: Frame): void {
    const epoch = ubxEpochOf(frame);
    const { headerBytes, countAt, blockBytes } = frame.type === RXM_RAWX ? RAWX : RAW;
    const end = headerBytes + frame.payload[countAt] * blockBytes;
    const view = viewOf(frame, end);
    if (end === headerBytes) return;
    if (!epoch) {
      this.report.warn('no-receiver-time', 'The receiver has no date yet, so an epoch is skipped.');
      return;
    }
    this.epochs.openEpoch(...epoch);
    for (let at = headerBytes; at < end && frame.type === RXM_RAWX; at += blockBytes) {
      if (view.getUint8(at + 22) > HIGHEST_GENERATION_8_SIGNAL)
        this.noisiestPhase = NOISIEST_PHASE.later;
    }
    for (let at = headerBytes; at < end; at += blockBytes) {
      if (frame.type === RXM_RAWX) this.addExtended(view, at);
      else this.addPlain(view, at);
    }
  }

  private addExtended(view: DataView, at: number): void {
    const system = UBX_SYSTEMS[view.getUint8(at + 20)];
    const number = view.getUint8(at + 21) - (system === 'S' ? SBAS_PRN_OFFSET : 0);
    const signal = system && SIGNALS[system][view.getUint8(at + 22)];
    if (!signal || number < 1 || number > HIGHEST_NUMBER) {
      this.report.skipUnused('measurements of unknown satellites or signals');
      return;
    }
    const lockMs = view.getUint16(at + 24, true);
    const status = view.getUint8(at + 30);
    const hasPhase = (status & PHASE_VALID) !== 0;
    const isNoisy = (view.getUint8(at + 28) & 0xf) > this.noisiestPhase;
    if (hasPhase && isNoisy) {
      const limit = (this.noisiestPhase * NOISE_STEP_CYCLES).toPrecision(2);
      this.report.skipUnused(`phases with over ${Number(limit)} cycle of noise`);
    }
    if (system === 'R') this.epochs.frequencies.learn(number, view.getUint8(at + 23));
    const isShifted = system === 'C' && isBeidouGeostationary(satelliteId(system, number));
    const phaseCycles = valueIf(hasPhase && !isNoisy, view.getFloat64(at + 8, true));
    this.epochs.add(system, number, signal, {
      codeM: valueIf((status & CODE_VALID) !== 0, view.getFloat64(at, true)),
      phaseCycles: phaseCycles + (isShifted ? GEOSTATIONARY_SHIFT_CYCLES : 0),
      dopplerHz: valueIf(true, view.getFloat32(at + 16, true)),
      strengthDbHz: view.getUint8(at + 26) || NaN,
      lockAtLeastS: lockMs / 1000,
      lockBelowS: lockMs >= LONGEST_LOCK_MS ? Infinity : lockMs / 1000 + (lockMs && LOCK_SLACK_S),
      isHalfCycle: (status & HALF_CYCLE_RESOLVED) === 0,
      phaseBasis: status & HALF_CYCLE_SUBTRACTED,
    });
  }

  private addPlain(view: DataView, at: number): void {
    const prn = view.getUint8(at + 20);
    const isSbas = prn > SBAS_PRN_OFFSET;
    const number = isSbas ? prn - SBAS_PRN_OFFSET : prn;
    if (number < 1 || number > HIGHEST_NUMBER) {
      this.report.skipUnused('measurements of unknown satellites or signals');
      return;
    }
    const quality = view.getInt8(at + 21);
    const lossOfLock = view.getUint8(at + 23);
    this.epochs.add(isSbas ? 'S' : 'G', number, '1C', {
      codeM: valueIf(quality >= CODE_QUALITY, view.getFloat64(at + 8, true)),
      phaseCycles: valueIf(quality >= PHASE_QUALITY, view.getFloat64(at, true)),
      dopplerHz: valueIf(true, view.getFloat32(at + 16, true)),
      strengthDbHz: view.getUint8(at + 22) || NaN,
      // It has a flag where later receivers have a counter.
      lockAtLeastS: 0,
      lockBelowS: lossOfLock & LOCK_LOST ? 0 : Infinity,
      isHalfCycle: (lossOfLock & HALF_CYCLE) !== 0,
      phaseBasis: 0,
    });
  }
}
