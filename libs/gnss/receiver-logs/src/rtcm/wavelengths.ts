import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { frequencyHz, type GnssSystem, type SignalCode } from '@groundshift/observations';

/** RTCM sends a GLONASS frequency channel, −7 to 6, plus this. */
const CHANNEL_OFFSET = 7;
const HIGHEST_CHANNEL = 6;

/** RTCM gives phase in metres, and GLONASS satellites each have their own frequency. */
export class Wavelengths {
  private readonly glonassChannels = new Map<number, number>();

  /** `sent` is the field as it stands in the message; its higher values mean "not known". */
  learnGlonassChannel(number: number, sent: number): void {
    const channel = sent - CHANNEL_OFFSET;
    if (channel <= HIGHEST_CHANNEL) this.glonassChannels.set(number, channel);
  }

  /** NaN for a GLONASS satellite whose channel no message has told yet. */
  metres(system: GnssSystem, number: number, signal: SignalCode): number {
    if (system !== 'R') return SPEED_OF_LIGHT_M_PER_S / (frequencyHz(system, signal) ?? NaN);
    const channel = this.glonassChannels.get(number) ?? NaN;
    const hertz = signal[0] === '1' ? 1602e6 + 562_500 * channel : 1246e6 + 437_500 * channel;
    return SPEED_OF_LIGHT_M_PER_S / hertz;
  }
}
