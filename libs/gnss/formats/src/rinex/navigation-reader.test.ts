import { describe, expect, it } from 'vitest';
import { gpsTimeOf } from '@groundshift/geodesy';
import { read } from '../reading.fixture';
import { END_OF_HEADER, labelled, textOf } from './rinex.fixture';

/** Thursday of GPS week 2147. */
const TIME = gpsTimeOf(2021, 3, 4, 6);
const PLACE = { clockBias: 0, secondOfWeek: 11, sources: 20, week: 21, health: 24 };

/** A record whose fields hold their own number, from 1, but for those given by place. */
function record(name: string, changes: Record<number, number | string> = {}) {
  const given: typeof changes = { [PLACE.secondOfWeek]: 367_200, [PLACE.week]: 2147, ...changes };
  const texts = Array.from({ length: 29 }, (_, at) => given[at] ?? at + 1).map((value) =>
    (typeof value === 'number' ? value.toExponential(12) : value).padStart(19),
  );
  const isVersion2 = name.length === 2;
  const lead = name + (isVersion2 ? ' 21  3  4  6  0  0.0' : ' 2021 03 04 06 00 00');
  return Array.from({ length: 8 }, (_, row) =>
    row === 0
      ? lead + texts.slice(0, 3).join('')
      : ' '.repeat(isVersion2 ? 3 : 4) + texts.slice(4 * row - 1, 4 * row + 3).join(''),
  );
}

function navigation(version: string, type: string, ...body: (string | string[])[]) {
  const first = labelled(version.padStart(9).padEnd(20) + type, 'RINEX VERSION / TYPE');
  return read(textOf(first, END_OF_HEADER, ...body));
}
const mixed = (...body: (string | string[])[]) =>
  navigation('3.04', 'N: GNSS NAV DATA    M', ...body);

describe('navigation files', () => {
  it('have their fields in the order of the specification', async () => {
    // prettier-ignore
    const expected = {
      satellite: 'G07', message: 'LNAV', clockTime: TIME,
      clockBiasS: 1, clockDriftSPerS: 2, clockDriftRateSPerS2: 3,
      issueOfData: 4, crsM: 5, meanMotionDifferenceRadPerS: 6, meanAnomalyRad: 7,
      cucRad: 8, eccentricity: 9, cusRad: 10, sqrtSemiMajorAxis: 11,
      orbitTime: TIME, cicRad: 13, nodeRad: 14, cisRad: 15,
      inclinationRad: 16, crcM: 17, perigeeRad: 18, nodeRateRadPerS: 19,
      inclinationRateRadPerS: 20, accuracyM: 24, health: 25, groupDelayS: 26,
    };
    expect((await mixed(record('G07'))).ephemerides).toEqual([expected]);
    const version2 = await navigation('2.11', 'N: GPS NAV DATA', record(' 7'));
    expect(version2.ephemerides).toEqual([expected]);
  });

  it('of RINEX 2 may have the indent of RINEX 3', async () => {
    const lines = record('C07').map((line) => line.replace('C07 2021', ' 7 2021 '));
    const { ephemerides } = await navigation('2.11', 'C: BDS NAV DATA', lines);
    expect(ephemerides).toEqual((await mixed(record('C07'))).ephemerides);
  });

  it.each<[string, number]>([
    ['-0.125000000000D-03', -0.125e-3],
    ['.125000000000d+01', 1.25],
    ['1.250000000000E-003', 1.25e-3],
    ['0.499063314793-269', 0.499063314793e-269],
    ['', 0],
  ])('may write a field as "%s"', async (text, value) => {
    const { ephemerides } = await mixed(record('G07', { [PLACE.clockBias]: text }));
    expect(ephemerides).toMatchObject([{ clockBiasS: value, clockDriftSPerS: 2 }]);
  });

  it('may leave spare fields out, and the last line blank', async () => {
    const lines = record('G07', { 22: '', 26: '', 27: '', 28: '' }).map((line) => line.trimEnd());
    const result = await mixed(lines, record('G08'));
    expect(result.ephemerides).toHaveLength(2);
    expect(result.codes).toEqual([]);
  });

  it("keep Galileo's two messages, each with its own group delay", async () => {
    const { ephemerides } = await mixed(
      record('E01', { [PLACE.sources]: 517 }),
      record('E01', { [PLACE.sources]: 258 }),
    );
    expect(ephemerides).toMatchObject([
      { message: 'INAV', groupDelayS: 27 },
      { message: 'FNAV', groupDelayS: 26 },
    ]);
  });

  it("move BeiDou's time and week to GPS time, and know its geostationary satellites", async () => {
    const result = await mixed(
      ['C05', 'C06', 'C59'].flatMap((name) => record(name, { [PLACE.week]: 791 })),
    );
    expect(result.ephemerides.map(({ message }) => message)).toEqual(['D2', 'D1', 'D2']);
    expect(result.ephemerides[0]).toMatchObject({ clockTime: TIME + 14, orbitTime: TIME + 14 });
    expect(result.codes).toEqual([]);
  });

  it('flag a week that is 1024 short, and go by the date', async () => {
    const result = await mixed(record('G07', { [PLACE.week]: 1123 }));
    expect(result.ephemerides[0].orbitTime).toBe(TIME);
    expect(result.codes).toEqual(['week-rollover']);
  });

  it('place a time of week that lies in the next week', async () => {
    const lines = record('G07', { [PLACE.secondOfWeek]: 0 });
    const { ephemerides } = await mixed(
      lines.with(0, lines[0].replace('04 06 00 00', '06 23 59 44')),
    );
    expect(ephemerides[0].orbitTime).toBe(gpsTimeOf(2021, 3, 7));
  });

  it("give GLONASS's state in metres and GPS time, from four lines or five", async () => {
    // prettier-ignore
    const expected = {
      satellite: 'R07', message: 'FDMA', orbitTime: TIME + 18, clockBiasS: 1, clockDriftSPerS: 2,
      xM: 4000, xMPerS: 5000, xMPerS2: 6000, health: 7,
      yM: 8000, yMPerS: 9000, yMPerS2: 10_000, frequencyNumber: -2,
      zM: 12_000, zMPerS: 13_000, zMPerS2: 14_000,
    };
    const lines = (name: string, count: number, number = -2) =>
      record(name, { 10: number, 11: 12 }).slice(0, count);
    for (const result of [
      await navigation('2.11', 'G: GLONASS NAV DATA', lines(' 7', 4), lines(' 7', 4, 254)),
      await mixed(lines('R07', 4), lines('R07', 5)),
      await navigation('4.00', 'N', ...[0, 1].map(() => ['> EPH R07 FDMA', ...lines('R07', 5)])),
    ]) {
      expect(result.ephemerides).toEqual([expected, expected]);
      expect(result.codes).toEqual([]);
    }
    expect((await mixed(lines('R07', 4, 99))).codes).toEqual(['damaged-record']);
    expect((await mixed(lines('R07', 6))).codes).toEqual(['damaged-record']);
  });

  it('count the systems that are not used, which is no loss', async () => {
    const sbas = record('S21').slice(0, 4);
    const result = await mixed(sbas, record('G07'), sbas, record('I02'));
    expect(result.ephemerides).toHaveLength(1);
    expect(result.warnings[0].message).toContain('SBAS ephemerides (2), NavIC ephemerides (1)');
    expect(result.isIncomplete).toBe(false);
    const alone = await navigation('2.11', 'H: GEO NAV MSG DATA', record('21').slice(0, 4));
    expect(alone).toMatchObject({
      ephemerides: [],
      codes: ['unused-records'],
      isIncomplete: false,
    });
  });

  it('of RINEX 4 give only the messages that are used', async () => {
    const result = await navigation(
      '4.00',
      'NAVIGATION DATA     M',
      ['> EPH C27 CNV3', ...record('C27'), record('C27')[1]],
      ['> ION G07 LNAV', '    2021 03 04 06 00 00 1.000000000000e-08'],
      ['> EPH E01 FNAV', ...record('E01')],
    );
    expect(result.ephemerides).toMatchObject([{ satellite: 'E01', message: 'FNAV' }]);
    expect(result.warnings[0].message).toContain('BeiDou CNV3 ephemerides (1), ION records (1)');
  });

  it('lose only the record that is damaged, short or cut', async () => {
    const result = await mixed(
      record('G01', { [PLACE.health]: '1.0x' }),
      record('G02').toSpliced(3, 1),
      record('G03'),
      record('G04').slice(0, 5),
    );
    expect(result.ephemerides.map(({ satellite }) => satellite)).toEqual(['G03']);
    expect(result.warnings).toMatchObject([
      { code: 'damaged-record', line: 9, leftOut: true },
      { code: 'damaged-record', line: 11, leftOut: true },
      { code: 'truncated-file', line: 30, leftOut: true },
    ]);
  });
});
