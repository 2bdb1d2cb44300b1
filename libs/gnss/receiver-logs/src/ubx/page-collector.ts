import type { GpsTime } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import type { NavigationMessage } from '@groundshift/orbits';
import { BitReader } from '../bits/bit-reader';
import { readFields, type BitLayout } from '../ephemerides/bit-layout';
import { beidouMessage, type Broadcast } from '../ephemerides/broadcast';
import type { Frame } from '../frame';
import type { LogReport } from '../log-report';
import { satelliteId } from '../measurements/satellite-id';
import { D1, D2, FDMA, INAV, LNAV, type Page, type PageFormat } from './navigation-pages';
import { RXM_SFRB, UBX_SYSTEMS, viewOf } from './ubx-messages';

const FORMATS: Partial<Record<NavigationMessage, PageFormat>> = { LNAV, INAV, D1, D2, FDMA };
/** Issues of data recur after hours, so an old page may match a new one by chance. */
const OLDEST_PAGE_S = 600;
const HIGHEST_GPS_PRN = 32;
const HIGHEST_NUMBER = 63;

interface Transmission {
  satellite: SatelliteId;
  message: NavigationMessage;
  words: number[];
  /** GLONASS's frequency number as it is sent, which the ephemeris itself does not hold. */
  frequency?: number;
}

function wordsOf(frame: Frame, start: number, length: number): number[] {
  const view = viewOf(frame, start + 4 * length);
  return Array.from({ length }, (_, index) => view.getUint32(start + 4 * index, true));
}

/** RXM-SFRB has GPS and SBAS only, and leaves out the six parity bits that RXM-SFRBX keeps. */
function plainTransmission(frame: Frame): Transmission | undefined {
  const words = wordsOf(frame, 2, 10).map((word) => word << 6);
  const prn = frame.payload[1];
  if (prn < 1 || prn > HIGHEST_GPS_PRN) return undefined;
  return { satellite: satelliteId('G', prn), message: 'LNAV', words };
}

function extendedTransmission(frame: Frame): Transmission | undefined {
  const words = wordsOf(frame, 8, viewOf(frame, 8).getUint8(4));
  const [gnssId, number, , frequency] = frame.payload;
  const system = UBX_SYSTEMS[gnssId];
  if (!system || number < 1 || number > HIGHEST_NUMBER) return undefined;
  const satellite = satelliteId(system, number);
  if (system === 'R')
    return words.length === 4 ? { satellite, message: 'FDMA', words, frequency } : undefined;
  if (words.length < 8) return undefined;
  if (system === 'C') return { satellite, message: beidouMessage(satellite), words };
  if (system === 'E') return { satellite, message: 'INAV', words };
  return system === 'G' || system === 'J' ? { satellite, message: 'LNAV', words } : undefined;
}

/** Puts ephemerides together from the navigation bits in RXM-SFRBX and RXM-SFRB. */
export class PageCollector {
  private readonly pages = new Map<SatelliteId, Map<number, Page & { time: GpsTime }>>();

  constructor(private readonly report: LogReport) {}

  /** Returns the ephemeris that this message completes, if any. */
  add(frame: Frame, time: GpsTime): Broadcast | undefined {
    const sent = frame.type === RXM_SFRB ? plainTransmission(frame) : extendedTransmission(frame);
    const format = sent && FORMATS[sent.message];
    const page = sent && format?.read(sent.words);
    if (!format || !page) {
      this.report.skipUnused(
        'navigation bits other than sound LNAV, I/NAV, D1, D2 and GLONASS strings',
      );
      return undefined;
    }
    if (!format.layouts.has(page.id)) return undefined;
    const { satellite, message, frequency } = sent;
    let held = this.pages.get(satellite);
    if (!held) this.pages.set(satellite, (held = new Map<number, Page & { time: GpsTime }>()));
    // Early firmware does not number the frames, so an earlier string begins a new one.
    if (message === 'FDMA' && [...held.keys()].some((id) => id > page.id)) held.clear();
    held.set(page.id, { ...page, time });

    const parts: [BitReader, BitLayout][] = [];
    const issues = new Set<number>();
    for (const [id, layout] of format.layouts) {
      const part = held.get(id);
      if (!part || Math.abs(time - part.time) > OLDEST_PAGE_S) return undefined;
      if (part.issue !== undefined) issues.add(part.issue);
      parts.push([new BitReader(part.data), layout]);
    }
    if (issues.size > 1) return undefined;
    held.clear();
    return { satellite, message, fields: { ...readFields(parts), frequency } };
  }
}
