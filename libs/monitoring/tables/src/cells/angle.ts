import { CellError } from './cell-error';
import { parseDecimal, plainCharacters } from './decimal';

export type AngleKind = 'latitude' | 'longitude';

const HEMISPHERES = { latitude: 'NS', longitude: 'EW' };
const LETTERED_UNITS = /^(\D*\d+)d\s*(\d+)m\s*([\d.,]+)s/;
const HEMISPHERE = /^[NSEW]|[NSEW]$/gi;
const PART_MARKS = /[\s°:'"′‘’“”´度分秒]+|(?<=\d)-(?=\d)/;
const PART = /^\d+([.,]\d+)?$/;
const EXAMPLE = `write it like 22.7083 or 22°42'30.0"`;

function sexagesimalDegrees(text: string): number {
  const parts = text.split(PART_MARKS).filter((part) => part !== '');
  const values = parts.map((part) => (PART.test(part) ? Number(part.replace(',', '.')) : NaN));
  const isWellFormed = values.every(
    (value, at) => Number.isInteger(value) || (at === values.length - 1 && value >= 0),
  );
  if (!isWellFormed || values.length === 0 || values.length > 3)
    throw new CellError(`is not an angle; ${EXAMPLE}`);
  const [degrees, minutes = 0, seconds = 0] = values;
  if (minutes >= 60 || seconds >= 60) throw new CellError('has 60 or more minutes or seconds');
  return degrees + minutes / 60 + seconds / 3600;
}

/** Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere's letter. */
export function parseDegrees(cell: string, kind: AngleKind): number {
  const text = plainCharacters(cell.replace(/[º˚]/g, '°')).replace(LETTERED_UNITS, '$1 $2 $3');
  const letters = (text.match(HEMISPHERE) ?? []).join('').toUpperCase();
  const signed = text.replace(HEMISPHERE, '').trim();
  const unsigned = signed.replace(/^[+-]/, '');
  const degrees = /^[\d.,]+(e[+-]?\d+)?$/i.test(unsigned)
    ? parseDecimal(unsigned)
    : sexagesimalDegrees(unsigned);
  if (degrees === undefined || letters.length > 1)
    throw new CellError(`is not an angle; ${EXAMPLE}`);
  if (!HEMISPHERES[kind].includes(letters))
    throw new CellError(`is marked ${letters}: latitude and longitude seem to be swapped`);
  const isNegative = signed.startsWith('-');
  if (isNegative && letters !== '') throw new CellError('has both a minus sign and a hemisphere');
  return isNegative || letters === 'S' || letters === 'W' ? -degrees : degrees;
}
