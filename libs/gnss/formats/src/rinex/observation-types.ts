import type { GnssSystem, SignalCode } from '@groundshift/observations';

/** Where a signal's values stand in a satellite's record; -1 for those that the file lacks. */
export interface SignalColumns {
  signal: SignalCode;
  code: number;
  phase: number;
  doppler: number;
  strength: number;
  /** Later columns of the same meaning, which fill the first's blanks: BeiDou's C2 and P2. */
  spares: { from: number; to: number }[];
}

type Quantity = Exclude<keyof SignalColumns, 'signal' | 'spares'>;

const QUANTITIES: Record<string, Quantity | undefined> = {
  C: 'code',
  P: 'code',
  L: 'phase',
  D: 'doppler',
  S: 'strength',
};

/** RINEX 2 names a band but no signal: the usual one is taken. A to D are the bands of 2.12. */
const VERSION_2_SIGNALS: Record<GnssSystem, Record<string, SignalCode | undefined>> = {
  G: { 1: '1C', 2: '2X', 5: '5X', A: '1C', B: '1X', C: '2X' },
  R: { 1: '1C', 2: '2C', 3: '3X', A: '1C', D: '2C' },
  E: { 1: '1X', 5: '5X', 6: '6X', 7: '7X', 8: '8X' },
  C: { 1: '2I', 2: '2X', 5: '5X', 6: '6I', 7: '7I' },
  J: { 1: '1C', 2: '2X', 5: '5X', 6: '6X', A: '1C', B: '1X', C: '2X' },
  S: { 1: '1C', 5: '5X', A: '1C' },
  I: { 5: '5A', 9: '9A' },
};

/** The attribute of the P code, in the systems that have one. */
const PRECISE_ATTRIBUTES: Partial<Record<GnssSystem, string>> = { G: 'W', R: 'P' };

/** Groups a header's observation types by signal, named as in RINEX 3.04 and sorted. */
export function signalColumns(types: string[], system: GnssSystem): SignalColumns[] {
  const signals = new Map<SignalCode, SignalColumns>();
  types.forEach((type, column) => {
    const quantity = QUANTITIES[type[0]];
    const signal =
      type.length === 2 ? signalOfShortType(type, types, system) : signalOfType(type, system);
    if (!quantity || !signal) return;
    const columns = signals.get(signal) ?? {
      signal,
      code: -1,
      phase: -1,
      doppler: -1,
      strength: -1,
      spares: [],
    };
    if (columns[quantity] < 0) columns[quantity] = column;
    else columns.spares.push({ from: column, to: columns[quantity] });
    signals.set(signal, columns);
  });
  return [...signals.values()].sort((a, b) => (a.signal < b.signal ? -1 : 1));
}

/** Whether a type is a code, phase, Doppler or strength, and not a channel number or the like. */
export function isMeasurement(type: string): boolean {
  return QUANTITIES[type[0]] !== undefined;
}

function signalOfType(type: string, system: GnssSystem): SignalCode | undefined {
  const signal = type.slice(1);
  if (!/^\d[A-Z]$/.test(signal)) return undefined;
  // RINEX 3.02 had B1I in band 1, and some writers still do. B1C has no I or Q.
  const isB1I = system === 'C' && (signal === '1I' || signal === '1Q');
  return isB1I ? `2${signal[1]}` : signal;
}

function signalOfShortType(
  type: string,
  types: string[],
  system: GnssSystem,
): SignalCode | undefined {
  const [quantity, band] = type;
  const attribute = PRECISE_ATTRIBUTES[system];
  const isPrecise = quantity === 'P' || (quantity !== 'C' && followsPreciseCode(band, types));
  return attribute && isPrecise ? band + attribute : VERSION_2_SIGNALS[system][band];
}

/** Whether a band's phase, Doppler and strength go with its P code rather than its civil code. */
function followsPreciseCode(band: string, types: string[]): boolean {
  if (band === '1') return types.includes('LA') || (types.includes('P1') && !types.includes('C1'));
  return band === '2' && (types.includes('P2') || !types.includes('C2'));
}
