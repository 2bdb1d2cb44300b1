/** The exponent letter may be `D`, or absent when the exponent has three digits: `0.5-269`. */
const FORTRAN_NUMBER = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[de]([+-]?\d+)|([+-]\d+))?$/i;

/**
 * A finite number as Fortran writes it, or with the decimal comma that a program takes from its
 * computer's locale. NaN for anything else, blanks included.
 */
export function parseNumber(field: string): number {
  const match = FORTRAN_NUMBER.exec(field.trim().replace(',', '.'));
  if (!match) return NaN;
  const exponent = match[2] ?? match[3];
  const value = Number(exponent === undefined ? match[1] : `${match[1]}e${exponent}`);
  return Number.isFinite(value) ? value : NaN;
}

/** Numbers set apart by blanks, or by the minus sign of one that fills its field. */
export function parseNumbers(text: string): number[] {
  return text
    .trim()
    .split(/\s+|(?<=\d)(?=-)/)
    .map(parseNumber);
}
