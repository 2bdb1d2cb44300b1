import { InputError } from '@groundshift/diagnostics';
import { type SatelliteId, systemOf, type Track } from '@groundshift/observations';
import {
  type CalendarFields,
  headerRecord,
  inRowsOf,
  longDate,
  numberField,
  shortDate,
} from './header-records';

/** Code, phase, Doppler and strength. */
export type Measurement = 'C' | 'L' | 'D' | 'S';

/** What differs between the versions of RINEX in an observation file. */
export interface ObservationLayout {
  /** Whether each satellite's record starts with its id. */
  namesSatellites: boolean;
  fieldsPerLine: number;
  /** The key of the list of types that a satellite's records follow. */
  listOf(satellite: SatelliteId): string;
  typeOf(measurement: Measurement, track: Track): string;
  typeRecords(lists: Map<string, string[]>): string[];
  /** The other header records that the version demands. */
  signalRecords(systems: string[], frequencyNumbers: Map<SatelliteId, number>): string[];
  epochRecord(time: CalendarFields, satellites: SatelliteId[]): string;
  /** Announces that header records follow. */
  eventRecord(count: number): string;
}

/** A count in six columns, then as many lines of items as are needed. */
function listRecords(lead: string, items: string[], perLine: number, label: string): string[] {
  return inRowsOf(perLine, items).map((row, index) =>
    headerRecord((index === 0 ? lead : '').padStart(6) + row.join(''), label),
  );
}

function frequencyNumberRecords(numbers: Map<SatelliteId, number>): string[] {
  const entries = [...numbers].map(([id, number]) => `${id}${numberField(number, 3)} `).sort();
  const rows = entries.length === 0 ? [[]] : inRowsOf(8, entries);
  return rows.map((row, index) =>
    headerRecord(
      (index === 0 ? numberField(entries.length, 3) : '').padEnd(4) + row.join(''),
      'GLONASS SLOT / FRQ #',
    ),
  );
}

const RINEX_3: ObservationLayout = {
  namesSatellites: true,
  fieldsPerLine: Infinity,
  listOf: systemOf,
  typeOf: (measurement, { signal }) => measurement + signal,
  typeRecords: (lists) =>
    [...lists].flatMap(([system, types]) =>
      listRecords(
        system + numberField(types.length, 5),
        types.map((type) => type.padStart(4)),
        13,
        'SYS / # / OBS TYPES',
      ),
    ),
  // Left blank, these records say that the shifts and biases are not known.
  signalRecords: (systems, frequencyNumbers) => [
    headerRecord('DBHZ', 'SIGNAL STRENGTH UNIT'),
    ...systems.map((system) => headerRecord(system, 'SYS / PHASE SHIFT')),
    ...(systems.includes('R')
      ? [...frequencyNumberRecords(frequencyNumbers), headerRecord('', 'GLONASS COD/PHS/BIS')]
      : []),
  ],
  epochRecord: (time, satellites) =>
    `> ${longDate(time)}${numberField(time.second, 11, 7)}  0${numberField(satellites.length, 3)}\n`,
  eventRecord: (count) => `${'>'.padEnd(31)}4${numberField(count, 3)}\n`,
};

const RINEX_2_SYSTEMS = 'GRES';

function rinex2Type(measurement: Measurement, { satellite, signal }: Track): string {
  if (!RINEX_2_SYSTEMS.includes(systemOf(satellite))) {
    throw new InputError('not-in-rinex-2', `RINEX 2.11 cannot hold ${satellite}; use RINEX 3`);
  }
  const precise = measurement === 'C' && /^[12][PWY]$/.test(signal);
  return (precise ? 'P' : measurement) + signal[0];
}

const RINEX_2: ObservationLayout = {
  namesSatellites: false,
  fieldsPerLine: 5,
  listOf: () => 'all',
  typeOf: rinex2Type,
  typeRecords: (lists) =>
    [...lists.values()].flatMap((types) =>
      listRecords(
        String(types.length),
        types.map((type) => type.padStart(6)),
        9,
        '# / TYPES OF OBSERV',
      ),
    ),
  signalRecords: () => [headerRecord('     1     1', 'WAVELENGTH FACT L1/2')],
  epochRecord(time, satellites) {
    const lead = ` ${shortDate(time)}${numberField(time.second, 11, 7)}  0`;
    const rows = inRowsOf(12, satellites).map((row) => row.join(''));
    return `${lead}${numberField(satellites.length, 3)}${rows.join(`\n${' '.repeat(32)}`)}\n`;
  },
  eventRecord: (count) => `${' '.repeat(28)}4${numberField(count, 3)}\n`,
};

export const OBSERVATION_LAYOUTS = { '2.11': RINEX_2, '3.04': RINEX_3 };
export type RinexVersion = keyof typeof OBSERVATION_LAYOUTS;
