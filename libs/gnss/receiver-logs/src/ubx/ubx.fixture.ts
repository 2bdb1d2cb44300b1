import { BEIDOU_TIME_LAG_S, gpsWeek, WEEK_S } from '@groundshift/geodesy';
import type { Observations } from '@groundshift/observations';
import type { GlonassEphemeris, KeplerEphemeris } from '@groundshift/orbits';
import { BitReader } from '../bits/bit-reader';
import { BitWriter } from '../bits/bit-writer';
import { fletcher8 } from '../bits/checksums';
import { type BitLayout, type BroadcastFields, writeFields } from '../ephemerides/bit-layout';
import { toBroadcastFields } from '../ephemerides/broadcast';
import { toGlonassFields } from '../ephemerides/glonass';
import { D1, D2, FDMA, hammingSyndrome, LNAV } from './navigation-pages';
import { RXM_RAWX, RXM_SFRBX } from './ubx-messages';

const GNSS_IDS: Record<string, number> = { G: 0, E: 2, C: 3, J: 5, R: 6 };

export function ubxFrame(type: number, payload: Uint8Array) {
  const header = [0xb5, 0x62, type >> 8, type, payload.length, payload.length >> 8];
  const frame = Buffer.from([...header, ...payload, 0, 0]);
  frame.writeUInt16BE(fletcher8(frame, 2, frame.length - 2), frame.length - 2);
  return frame;
}

export interface RawxSignal {
  satellite?: string;
  codeM?: number;
  phaseCycles?: number;
  lockMs?: number;
  /** `trkStat`. */
  status?: number;
  /** `sigId`. */
  signalId?: number;
  /** `cpStdev`. */
  phaseNoise?: number;
  frequencyNumber?: number;
}

/** An RXM-RAWX of first-band signals. */
export function rawx(time: number, signals: RawxSignal[]) {
  const payload = Buffer.alloc(16 + 32 * signals.length);
  payload.writeDoubleLE(time % WEEK_S);
  payload.writeUInt16LE(gpsWeek(time), 8);
  payload.set([signals.length, 0, 1], 11);
  signals.forEach((signal, index) => {
    const {
      satellite = 'G01',
      codeM = 2e7,
      phaseCycles = 1e8,
      lockMs = 64_500,
      status = 7,
      signalId = 0,
      phaseNoise = 1,
      frequencyNumber = -7,
    } = signal;
    const block = payload.subarray(16 + 32 * index);
    block.writeDoubleLE(codeM);
    block.writeDoubleLE(phaseCycles, 8);
    block.set([GNSS_IDS[satellite[0]], Number(satellite.slice(1))], 20);
    block.set([signalId, frequencyNumber + 7], 22);
    block.writeUInt16LE(lockMs, 24);
    block.set([45, 0, phaseNoise, 0, status], 26);
  });
  return ubxFrame(RXM_RAWX, payload);
}

export function rawxLog({ origin, epochS, tracks }: Observations) {
  const signalsAt = (at: number) =>
    tracks.flatMap(({ satellite, signal, epoch, codeM, phaseCycles }) => {
      const row = signal === '1C' ? epoch.indexOf(at) : -1;
      return row < 0 ? [] : { satellite, codeM: codeM[row], phaseCycles: phaseCycles[row] };
    });
  return Buffer.concat([...epochS].map((second, at) => rawx(origin + second, signalsAt(at))));
}

/** The pages' data bits, with fields that run over several pages divided among them. */
function pagesOf(layouts: Map<number, BitLayout>, fields: BroadcastFields) {
  const bitsLeft: Record<string, number> = {};
  for (const [name, bits] of [...layouts.values()].flat())
    bitsLeft[name] = (bitsLeft[name] ?? 0) + bits;
  return [...layouts].map(([id, layout]) => {
    const writer = new BitWriter();
    for (const [name, bits] of layout) {
      const value = name === '_' ? 0 : (fields[name] ?? 0);
      writer.write(Math.floor(value / 2 ** (bitsLeft[name] -= bits)), bits);
    }
    return { id, data: writer.write(0, 240).finish() };
  });
}

function overwrite(data: Uint8Array, position: number, bits: number, value: number) {
  const writer = new BitWriter().copy(new BitReader(data), position).write(value, bits);
  data.set(writer.copy(new BitReader(data, position + bits), 240 - position - bits).finish());
}

/** The RXM-SFRBX that carry an ephemeris of GPS, QZSS or BeiDou. Parity bits are zero. */
export function subframes(ephemeris: KeplerEphemeris) {
  const { satellite, message, orbitTime, issueOfData } = ephemeris;
  const format = message === 'LNAV' ? LNAV : message === 'D1' ? D1 : D2;
  return pagesOf(format.layouts, toBroadcastFields(ephemeris)).map(({ id, data }) => {
    if (format === LNAV) {
      overwrite(data, 0, 8, 0x8b);
      overwrite(data, 24, 17, (orbitTime % WEEK_S) / 6 + id);
      overwrite(data, 43, 3, id);
      if (id === 3) overwrite(data, 216, 8, issueOfData);
    } else {
      const frameS = (orbitTime - BEIDOU_TIME_LAG_S) % WEEK_S;
      overwrite(data, 0, 11, 0x712);
      overwrite(data, 15, 3, format === D1 ? id : 1);
      overwrite(data, 18, 20, frameS + (id - 1) * (format === D1 ? 6 : 3));
      if (format === D2) overwrite(data, 38, 4, id);
    }
    const payload = Buffer.alloc(48);
    payload.set([GNSS_IDS[satellite[0]], Number(satellite.slice(1)), 0, 0, 10, 0, 2]);
    const reader = new BitReader(data);
    for (let word = 0; word < 10; word++) {
      const bits = format === LNAV ? 24 : word === 0 ? 26 : 22;
      payload.writeUInt32LE(reader.unsigned(bits) << (30 - bits), 8 + 4 * word);
    }
    return ubxFrame(RXM_SFRBX, payload);
  });
}

/** The four RXM-SFRBX that carry an ephemeris of GLONASS, with their check bits. */
export function glonassStrings(ephemeris: GlonassEphemeris, frameNumber = 1) {
  const fields = toGlonassFields(ephemeris);
  return [...FDMA.layouts].map(([id, layout]) => {
    const writer = new BitWriter();
    writeFields(writer, layout, fields);
    const data = writer.write(0, 240).finish();
    overwrite(data, 1, 4, id);
    if (id === 4) overwrite(data, 70, 5, fields.prn!);
    overwrite(data, 78, 7, hammingSyndrome(data));
    overwrite(data, 77, 1, hammingSyndrome(data) >> 7);
    overwrite(data, 96, 32, 0x10000 * frameNumber + 1);
    const head = Buffer.of(GNSS_IDS.R, fields.prn!, 0, fields.frequency!, 4, 0, 2, 0);
    return ubxFrame(RXM_SFRBX, Buffer.concat([head, Buffer.from(data.subarray(0, 16)).swap32()]));
  });
}
