import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import {
  frequencyHz,
  type GnssSystem,
  type SignalCode,
  systemOf,
  type Track,
  withFrequencyNumber,
} from '@groundshift/observations';
import { satelliteNumber } from './satellite-id';

/** RTCM and UBX send a GLONASS frequency number, −7 to 6, plus this. */
export const FREQUENCY_NUMBER_OFFSET = 7;
const HIGHEST_NUMBER = 6;

/** The frequency numbers of GLONASS satellites, as far as a log has told them. */
export class Frequencies {
  private readonly numbers = new Map<number, number>();

  /** `sent` is the field as it stands in the message; its higher values mean "not known". */
  learn(satellite: number, sent: number): void {
    const number = sent - FREQUENCY_NUMBER_OFFSET;
    if (number <= HIGHEST_NUMBER) this.numbers.set(satellite, number);
  }

  isKnown(system: GnssSystem, satellite: number): boolean {
    return system !== 'R' || this.numbers.has(satellite);
  }

  /** RTCM gives phase in metres. Until a GLONASS frequency is known, its band's centre stands in. */
  wavelengthM(system: GnssSystem, satellite: number, signal: SignalCode): number {
    const number = system === 'R' ? (this.numbers.get(satellite) ?? 0) : undefined;
    return SPEED_OF_LIGHT_M_PER_S / (frequencyHz(system, signal, number) ?? NaN);
  }

  /** The track with its satellite's number, which also mends the phases from before it was known. */
  label(track: Track): Track {
    if (systemOf(track.satellite) !== 'R') return track;
    const number = this.numbers.get(satelliteNumber(track.satellite));
    return number === undefined ? track : withFrequencyNumber(track, number);
  }
}
