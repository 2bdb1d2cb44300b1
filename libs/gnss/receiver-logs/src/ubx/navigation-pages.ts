import { BitReader } from '../bits/bit-reader';
import { BitWriter } from '../bits/bit-writer';
import { crc24q } from '../bits/checksums';
import { bitLayout, type BitLayout } from '../ephemerides/bit-layout';

/** A subframe, page or word of a satellite's navigation message, without its parity bits. */
export interface Page {
  id: number;
  /** Pages belong to one ephemeris only if those that have this agree in it. */
  issue?: number;
  data: Uint8Array;
}

export interface PageFormat {
  /** Undefined if the words hold some other message. */
  read(words: number[]): Page | undefined;
  /** The pages that make an ephemeris, by id. */
  layouts: Map<number, BitLayout>;
}

function layoutsOf(headerBits: number, texts: Record<number, string>): Map<number, BitLayout> {
  return new Map(
    Object.entries(texts).map(([id, text]) => [Number(id), bitLayout(`_:${headerBits} ${text}`)]),
  );
}

function bitsAt(data: Uint8Array, position: number, bits: number): number {
  return new BitReader(data, position).unsigned(bits);
}

/** Joins the data bits of 30-bit words, which end in their parity. */
function withoutParity(words: number[], dataBits: (index: number) => number): Uint8Array {
  const writer = new BitWriter();
  words.forEach((word, index) => writer.write(word >>> (30 - dataBits(index)), dataBits(index)));
  return writer.finish();
}

const SUBFRAME_WORDS = 10;
const LNAV_PREAMBLE = 0x8b;
/** Where subframes 1 to 3 hold the low eight bits of their issue of data. */
const LNAV_ISSUE_POSITIONS: Record<number, number | undefined> = { 1: 168, 2: 48, 3: 216 };

/** GPS and QZSS, after IS-GPS-200. */
export const LNAV: PageFormat = {
  read(words) {
    const data = withoutParity(words, () => 24);
    if (words.length !== SUBFRAME_WORDS || data[0] !== LNAV_PREAMBLE) return undefined;
    const id = bitsAt(data, 43, 3);
    const position = LNAV_ISSUE_POSITIONS[id];
    return { id, issue: position && bitsAt(data, position, 8), data };
  },
  layouts: layoutsOf(48, {
    1: 'week:10 _:2 accuracy:4 health:6 iodc:2 _:88 tgd:8 iodc:8 toc:16 af2:8 af1:16 af0:22',
    2: 'iod:8 crs:16 deltaN:16 m0:32 cuc:16 e:32 cus:16 sqrtA:32 toe:16',
    3: 'cic:16 omega0:32 cis:16 i0:32 crc:16 omega:32 omegaDot:24 _:8 iDot:14',
  }),
};

const INAV_WORDS = 8;
const INAV_ODD_HALF = 128;
/** The first two bits of each half of a nominal page: even or odd, and no alert. */
const INAV_EVEN_MARK = 0b00;
const INAV_ODD_MARK = 0b10;

/** Galileo's I/NAV, whose words of 128 bits come in an even and an odd half page. */
export const INAV: PageFormat = {
  read(words) {
    if (words.length < INAV_WORDS) return undefined;
    const bytes = words.reduce((writer, word) => writer.write(word, 32), new BitWriter()).finish();
    const isNominal =
      bitsAt(bytes, 0, 2) === INAV_EVEN_MARK && bitsAt(bytes, INAV_ODD_HALF, 2) === INAV_ODD_MARK;
    if (!isNominal) return undefined;
    const checked = new BitWriter()
      .write(0, 4)
      .copy(new BitReader(bytes), 114)
      .copy(new BitReader(bytes, INAV_ODD_HALF), 106);
    if (crc24q(checked.finish()) !== 0) return undefined;
    const data = new BitWriter()
      .copy(new BitReader(bytes, 2), 112)
      .copy(new BitReader(bytes, INAV_ODD_HALF + 2), 16)
      .finish();
    const id = bitsAt(data, 0, 6);
    return { id, issue: id <= 4 ? bitsAt(data, 6, 10) : undefined, data };
  },
  layouts: layoutsOf(6, {
    1: 'iod:10 toe:14 m0:32 e:32 sqrtA:32',
    2: '_:10 omega0:32 i0:32 omega:32 iDot:14',
    3: '_:10 omegaDot:24 deltaN:16 cuc:16 cus:16 crc:16 crs:16 accuracy:8',
    4: '_:16 cic:16 cis:16 toc:14 af0:31 af1:21 af2:6',
    5: '_:51 tgd:10 e5bHealth:2 e1Health:2 e5bValidity:1 e1Validity:1 week:12',
  }),
};

const BEIDOU_PREAMBLE = 0b111_0001_0010;

/** BeiDou's pages carry no issue of data, so only those of one 30 s frame are put together. */
function beidouSubframe(words: number[]): Page | undefined {
  const data = withoutParity(words, (index) => (index === 0 ? 26 : 22));
  if (words.length !== SUBFRAME_WORDS || bitsAt(data, 0, 11) !== BEIDOU_PREAMBLE) return undefined;
  return { id: bitsAt(data, 15, 3), issue: Math.floor(bitsAt(data, 18, 20) / 30), data };
}

export const D1: PageFormat = {
  read: beidouSubframe,
  layouts: layoutsOf(38, {
    1: 'health:1 iodc:5 accuracy:4 week:13 toc:17 tgd:10 _:74 af2:11 af0:24 af1:22 iod:5',
    2: 'deltaN:16 cuc:18 m0:32 e:32 cus:18 crc:18 crs:18 sqrtA:32 toe:2',
    3: 'toe:15 i0:32 cic:18 omegaDot:24 cis:18 iDot:14 omega0:32 omega:32',
  }),
};

/** The geostationary satellites spread the ephemeris over the ten pages of subframe 1. */
export const D2: PageFormat = {
  read(words) {
    const subframe = beidouSubframe(words);
    return subframe && { ...subframe, id: subframe.id === 1 ? bitsAt(subframe.data, 38, 4) : 0 };
  },
  layouts: layoutsOf(42, {
    1: 'health:1 iodc:5 accuracy:4 week:13 toc:17 tgd:10',
    3: '_:38 af0:24 af1:4',
    4: 'af1:18 af2:11 iod:5 deltaN:16 cuc:14',
    5: 'cuc:4 m0:32 cus:18 e:10',
    6: 'e:22 sqrtA:32 cic:10',
    7: 'cic:8 cis:18 toe:17 i0:21',
    8: 'i0:11 crc:18 crs:18 omegaDot:19',
    9: 'omegaDot:5 omega0:32 omega:27',
    10: 'omega:5 iDot:14',
  }),
};

const STRING_WORDS = 4;
const STRING_BITS = 85;
const CHECK_BITS = 8;

/**
 * The Hamming code of a GLONASS string, whose bits are numbered from its end. The first seven stand
 * at the places 1, 2, 4 … 64, the data at the other places, and the eighth makes the parity even.
 */
export function hammingSyndrome(data: Uint8Array): number {
  let syndrome = 0;
  let parity = 0;
  for (let number = 1, place = 2; number <= STRING_BITS; number++) {
    if (number > CHECK_BITS) place += ((place + 1) & place) === 0 ? 2 : 1;
    if (bitsAt(data, STRING_BITS - number, 1) === 0) continue;
    parity ^= 1;
    if (number !== CHECK_BITS) syndrome ^= number < CHECK_BITS ? 1 << (number - 1) : place;
  }
  return (parity << (CHECK_BITS - 1)) | syndrome;
}

/** GLONASS's strings carry no issue of data. The receiver adds the number of their frame as a word. */
export const FDMA: PageFormat = {
  read(words) {
    const data = words.reduce((writer, word) => writer.write(word, 32), new BitWriter()).finish();
    if (words.length !== STRING_WORDS || hammingSyndrome(data) !== 0) return undefined;
    return { id: bitsAt(data, 1, 4), issue: words[3], data };
  },
  layouts: layoutsOf(5, {
    1: '_:4 tkHour:5 tkMinute:6 _:1 xDot:24 xDotDot:5 x:27',
    2: 'health:1 _:3 tb:7 _:5 yDot:24 yDotDot:5 y:27',
    3: '_:1 gamma:11 _:3 ln:1 zDot:24 zDotDot:5 z:27',
    4: 'tau:22 _:32 nt:11',
  }),
};
