import { twosComplement, type BitReader } from '../bits/bit-reader';
import type { BitWriter } from '../bits/bit-writer';

/** The interface specifications' own symbols, so that a layout can be checked against them. */
// prettier-ignore
const SIGNED_FIELDS = [
  'af0', 'af1', 'af2', 'tgd', 'm0', 'deltaN', 'omega0', 'omegaDot', 'omega', 'i0', 'iDot',
  'cuc', 'cus', 'crc', 'crs', 'cic', 'cis',
] as const;

/** GLONASS sends a sign and a magnitude where the others send two's complement. */
// prettier-ignore
const SIGN_MAGNITUDE_FIELDS = [
  'x', 'y', 'z', 'xDot', 'yDot', 'zDot', 'xDotDot', 'yDotDot', 'zDotDot', 'tau', 'gamma',
] as const;

export type FieldName =
  | (typeof SIGN_MAGNITUDE_FIELDS)[number]
  | ('frequency' | 'tb' | 'tkHour' | 'tkMinute' | 'nt' | 'n4' | 'hasN4' | 'ln')
  | (typeof SIGNED_FIELDS)[number]
  | ('prn' | 'week' | 'toc' | 'toe' | 'iod' | 'iodc' | 'e' | 'sqrtA' | 'accuracy' | 'health')
  | ('e1Health' | 'e1Validity' | 'e5aHealth' | 'e5aValidity' | 'e5bHealth' | 'e5bValidity');

/** The integers of a broadcast ephemeris, before scaling. */
export type BroadcastFields = Partial<Record<FieldName, number>>;

/** Fields in order of transmission; `_` is unused. A name that recurs adds lower bits. */
export type BitLayout = [name: FieldName | '_', bits: number][];

/** From a text such as `week:10 _:2 accuracy:4`. */
export function bitLayout(text: string): BitLayout {
  return text
    .trim()
    .split(/\s+/)
    .map((entry) => entry.split(':'))
    .map(([name, bits]) => [name as FieldName, Number(bits)]);
}

/** Reads one set of fields from parts that each have their own layout. */
export function readFields(parts: [BitReader, BitLayout][]): BroadcastFields {
  const fields: BroadcastFields = {};
  const widths: BroadcastFields = {};
  for (const [reader, layout] of parts) {
    for (const [name, bits] of layout) {
      if (name === '_') {
        reader.skip(bits);
        continue;
      }
      fields[name] = (fields[name] ?? 0) * 2 ** bits + reader.unsigned(bits);
      widths[name] = (widths[name] ?? 0) + bits;
    }
  }
  for (const name of SIGNED_FIELDS)
    fields[name] = twosComplement(fields[name] ?? 0, widths[name] ?? 1);
  for (const name of SIGN_MAGNITUDE_FIELDS) {
    const [value = 0, signBit] = [fields[name], 2 ** ((widths[name] ?? 1) - 1)];
    if (value >= signBit) fields[name] = signBit - value;
  }
  return fields;
}

/** For layouts in which no name recurs. */
export function writeFields(writer: BitWriter, layout: BitLayout, fields: BroadcastFields): void {
  for (const [name, bits] of layout) {
    const value = name === '_' ? 0 : (fields[name] ?? 0);
    const hasSignBit = value < 0 && (SIGN_MAGNITUDE_FIELDS as readonly string[]).includes(name);
    writer.write(hasSignBit ? 2 ** (bits - 1) - value : value, bits);
  }
}
