import { MalformedMessage, type BitReader } from '../bits/bit-reader';
import type { LogReport } from '../log-report';
import type { EpochAssembler } from '../measurements/epoch-assembler';
import type { ObservationHeader } from './message-header';
import {
  FINE_RATE_BITS,
  FINE_RATE_M_PER_S,
  hasRates,
  MILLISECOND_M,
  MOST_CELLS,
  MSM_SIGNALS,
  NO_WHOLE_MILLISECONDS,
  resolutionOf,
  ROUGH_RANGE_BITS,
  ROUGH_RATE_BITS,
  SATELLITE_MASK_BITS,
  SIGNAL_MASK_BITS,
  STATUS_BITS,
} from './msm-layout';

/** The first place in the SBAS mask is PRN 120, which RINEX calls S20. */
const SBAS_NUMBER_OFFSET = 19;

/** The places of the set bits, counted from 1. */
function readMask(reader: BitReader, bits: number): number[] {
  const places = [];
  for (let place = 1; place <= bits; place++) if (reader.unsigned(1)) places.push(place);
  return places;
}

/** Decodes MSM4 to MSM7. */
export class MsmDecoder {
  constructor(
    private readonly epochs: EpochAssembler,
    private readonly report: LogReport,
  ) {}

  decode(header: ObservationHeader): void {
    const { reader, system, level } = header;
    const { frequencies } = this.epochs;
    reader.skip(STATUS_BITS);
    const offset = system === 'S' ? SBAS_NUMBER_OFFSET : 0;
    const numbers = readMask(reader, SATELLITE_MASK_BITS).map((place) => place + offset);
    const signalIds = readMask(reader, SIGNAL_MASK_BITS);
    if (numbers.length * signalIds.length > MOST_CELLS)
      throw new MalformedMessage(`it has more than ${MOST_CELLS} cells`);
    const cells = readMask(reader, numbers.length * signalIds.length);
    const { rangesM, ratesMPerS } = this.readSatellites(header, numbers);

    const resolution = resolutionOf(level);
    const codes = cells.map(() => reader.optional(resolution.codeBits));
    const phases = cells.map(() => reader.optional(resolution.phaseBits));
    const locks = cells.map(() => reader.unsigned(resolution.lockBits));
    const halfCycles = cells.map(() => reader.unsigned(1));
    const strengths = cells.map(() => reader.unsigned(resolution.strengthBits));
    const rates = cells.map(() => (hasRates(level) ? reader.optional(FINE_RATE_BITS) : NaN));

    for (let cell = 0; cell < cells.length; cell++) {
      const satellite = Math.floor((cells[cell] - 1) / signalIds.length);
      const signalId = signalIds[(cells[cell] - 1) % signalIds.length];
      const signal = MSM_SIGNALS[system][signalId];
      if (!signal) {
        this.report.skipUnused(`MSM signal ${signalId} of system ${system}`);
        continue;
      }
      const wavelengthM = frequencies.wavelengthM(system, numbers[satellite], signal);
      const isKnown = frequencies.isKnown(system, numbers[satellite]);
      const rateMPerS = ratesMPerS[satellite] + rates[cell] * FINE_RATE_M_PER_S;
      const lock = Math.min(locks[cell], resolution.lockTimesS.length - 1);
      this.epochs.add(system, numbers[satellite], signal, {
        codeM: rangesM[satellite] + codes[cell] * resolution.codeUnitM,
        phaseCycles: (rangesM[satellite] + phases[cell] * resolution.phaseUnitM) / wavelengthM,
        dopplerHz: isKnown ? -rateMPerS / wavelengthM : NaN,
        strengthDbHz: strengths[cell] * resolution.strengthUnitDbHz || NaN,
        lockAtLeastS: resolution.lockTimesS[lock],
        lockBelowS: resolution.lockTimesS.at(lock + 1) ?? Infinity,
        isHalfCycle: halfCycles[cell] === 1,
        isAtCentreFrequency: !isKnown,
        phaseBasis: resolution.phaseBits,
      });
    }
  }

  private readSatellites(
    { reader, system, level }: ObservationHeader,
    numbers: number[],
  ): { rangesM: number[]; ratesMPerS: number[] } {
    const wholeMs = numbers.map(() => reader.unsigned(8));
    for (const number of hasRates(level) ? numbers : []) {
      const extendedInformation = reader.unsigned(4);
      if (system === 'R') this.epochs.frequencies.learn(number, extendedInformation);
    }
    const rangesM = wholeMs.map((whole) => {
      const fraction = reader.unsigned(ROUGH_RANGE_BITS) / (1 << ROUGH_RANGE_BITS);
      return whole === NO_WHOLE_MILLISECONDS ? NaN : (whole + fraction) * MILLISECOND_M;
    });
    const ratesMPerS = numbers.map(() =>
      hasRates(level) ? reader.optional(ROUGH_RATE_BITS) : NaN,
    );
    return { rangesM, ratesMPerS };
  }
}
