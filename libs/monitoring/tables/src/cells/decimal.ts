const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?\d{1,3}([ '’,.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

/** Turns full-width digits, no-break spaces and typographic minus signs into ASCII. */
export function plainCharacters(text: string): string {
  return text.normalize('NFKC').replace(/[−–]/g, '-').trim();
}

/**
 * A number with a decimal point or comma and any thousands separators; undefined for other text.
 * A lone separator is the decimal one.
 */
export function parseDecimal(cell: string): number | undefined {
  const text = plainCharacters(cell);
  if (PLAIN.test(text)) {
    const value = Number(text.replace(',', '.'));
    return Number.isFinite(value) ? value : undefined;
  }
  const match = GROUPED.exec(text);
  return match ? Number(`${match[1].replaceAll(match[2], '')}.${match[3] ?? 0}`) : undefined;
}

/** Whether the separator might be either kind, as in `1,234`. */
export function couldBeThousands(cell: string): boolean {
  return /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(plainCharacters(cell));
}

/** The decimal point or comma of a number, if it has one. */
export function decimalMarkOf(cell: string): string | undefined {
  const mark = /([.,])\d+$/.exec(plainCharacters(cell))?.[1];
  return mark !== undefined && cell.split(mark).length === 2 ? mark : undefined;
}
