import type { GnssSystem, SignalCode } from '@groundshift/observations';
import type { BitReader } from '../bits/bit-reader';
import { nearestInPeriod } from '../dating/periods';
import type { EpochAssembler } from '../measurements/epoch-assembler';
import type { ObservationHeader } from './message-header';
import { MILLISECOND_M } from './msm-layout';

const CODE_UNIT_M = 0.02;
const PHASE_UNIT_M = 0.0005;
const STRENGTH_UNIT_DBHZ = 0.25;
/** The sender keeps phase minus code in range by steps of this, without resetting the lock time. */
const ROLLOVER_CYCLES = 1500;
/** Satellite ids from 40 are SBAS PRNs from 120, which RINEX calls S20 and up. */
const FIRST_SBAS_ID = 40;
const SBAS_NUMBER_OFFSET = -20;
/** Tells these phases from those of an MSM. */
const LEGACY_BASIS = -1;

/** DF013 counts seconds to 23, and then doubles its step every 24 values. */
const LOCK_TIMES_S = Array.from({ length: 128 }, (_, index) => {
  const step = 2 ** Math.floor(index / 24);
  return index === 127 ? 937 : 24 * (step - 1) + (index % 24) * step;
});

const GPS = {
  codeBits: 24,
  ambiguityBits: 8,
  ambiguityM: MILLISECOND_M,
  secondSignals: ['2X', '2P', '2D', '2W'],
};
const GLONASS = {
  codeBits: 25,
  ambiguityBits: 7,
  ambiguityM: 2 * MILLISECOND_M,
  secondSignals: ['2C', '2P', '2P', '2P'],
};
const FIRST_SIGNALS = ['1C', '1P'];

interface LegacySignal {
  signal: SignalCode;
  /** Both count from the satellite's first code. */
  codeAboveM: number;
  phaseAboveM: number;
  lock: number;
  strength: number;
}

interface LegacySatellite {
  system: GnssSystem;
  number: number;
  codeM: number;
  signals: LegacySignal[];
}

function readSecondSignal(reader: BitReader, signals: SignalCode[]): LegacySignal {
  return {
    signal: signals[reader.unsigned(2)],
    codeAboveM: reader.optional(14) * CODE_UNIT_M,
    phaseAboveM: reader.optional(20) * PHASE_UNIT_M,
    lock: reader.unsigned(7),
    strength: reader.unsigned(8),
  };
}

/** Decodes 1002 and 1004 of GPS, and 1010 and 1012 of GLONASS. */
export class LegacyDecoder {
  /** The last phase minus code of each signal. */
  private readonly divergenceCycles = new Map<string, number>();

  constructor(private readonly epochs: EpochAssembler) {}

  decode(header: ObservationHeader): void {
    const { reader } = header;
    const length = reader.unsigned(5);
    reader.skip(4);
    for (const satellite of Array.from({ length }, () => this.readSatellite(header)))
      for (const signal of satellite.signals) this.addSignal(satellite, signal);
  }

  private readSatellite({ reader, system, level }: ObservationHeader): LegacySatellite {
    const layout = system === 'R' ? GLONASS : GPS;
    const id = reader.unsigned(6);
    const signal = FIRST_SIGNALS[reader.unsigned(1)];
    if (system === 'R') this.epochs.frequencies.learn(id, reader.unsigned(5));
    const remainderM = reader.unsigned(layout.codeBits) * CODE_UNIT_M;
    const phaseAboveM = reader.optional(20) * PHASE_UNIT_M;
    const lock = reader.unsigned(7);
    const codeM = reader.unsigned(layout.ambiguityBits) * layout.ambiguityM + remainderM;
    const signals = [{ signal, codeAboveM: 0, phaseAboveM, lock, strength: reader.unsigned(8) }];
    const second = level === 4 && readSecondSignal(reader, layout.secondSignals);
    // SBAS has no L2, yet some senders fill those fields with zeros instead of "none".
    if (second && id < FIRST_SBAS_ID) signals.push(second);
    return id < FIRST_SBAS_ID
      ? { system, number: id, codeM, signals }
      : { system: 'S', number: id + SBAS_NUMBER_OFFSET, codeM, signals };
  }

  private addSignal({ system, number, codeM }: LegacySatellite, sent: LegacySignal): void {
    const { signal, codeAboveM, phaseAboveM, lock, strength } = sent;
    const { frequencies } = this.epochs;
    const wavelengthM = frequencies.wavelengthM(system, number, signal);
    const aboveCycles = this.unrolled(`${system}${number} ${signal}`, phaseAboveM / wavelengthM);
    this.epochs.add(system, number, signal, {
      codeM: codeM + codeAboveM,
      phaseCycles: codeM / wavelengthM + aboveCycles,
      dopplerHz: NaN,
      strengthDbHz: strength * STRENGTH_UNIT_DBHZ || NaN,
      lockAtLeastS: LOCK_TIMES_S[lock],
      lockBelowS: LOCK_TIMES_S.at(lock + 1) ?? Infinity,
      isHalfCycle: false,
      isAtCentreFrequency: !frequencies.isKnown(system, number),
      phaseBasis: LEGACY_BASIS,
    });
  }

  private unrolled(key: string, sentCycles: number): number {
    if (Number.isNaN(sentCycles)) return NaN;
    const last = this.divergenceCycles.get(key) ?? sentCycles;
    const cycles = nearestInPeriod(sentCycles, ROLLOVER_CYCLES, last);
    this.divergenceCycles.set(key, cycles);
    return cycles;
  }
}
