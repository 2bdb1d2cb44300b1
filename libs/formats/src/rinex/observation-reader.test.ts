import { describe, expect, it } from 'vitest';
import { gpsTimeOf } from '@groundshift/geodesy';
import { read } from '../reading.fixture';
import {
  END_OF_HEADER,
  epoch2,
  epoch3,
  type Field,
  header,
  labelled,
  smallFile,
  START,
  textOf,
  types2,
  types3,
} from './rinex.fixture';

const GPS_L1 = types3('G', 'C1C L1C');
const ONE = { G01: [2e7, 1e8] };

const rinex3 = (...body: (string | string[])[]) => read(textOf(header('3.04', [GPS_L1]), ...body));
const rinex2 = (lines: string[], ...body: (string | string[])[]) =>
  read(textOf(header('2.11', lines), ...body));
const withHeader = (...lines: string[]) => read(textOf(header('3.04', lines), epoch3(0, ONE)));
const event3 = (flag: number, ...lines: string[]) => [
  `${'>'.padEnd(31)}${flag}  ${lines.length}`,
  ...lines,
];

describe('values', () => {
  it.each(['3.00', '3.04', '4.02'])('are read from RINEX %s as written', async (version) => {
    const result = await read(smallFile().replace('3.04', version));
    expect(result.files).toMatchObject([{ kind: 'observation', format: `RINEX ${version}` }]);
    expect(result.times).toEqual([START, START + 10, START + 20]);
    expect(result.track('G01 1C').code).toEqual([21_000_000.125, 21_000_010.125, 21_000_020.125]);
    expect(result.track('G12 1C').phase).toEqual([-1200.75, -1210.75, -1220.75]);
    expect(result.codes).toEqual([]);
  });

  it.each<[string, number]>([
    ['9999999999.999', 9_999_999_999.999],
    ['-999999999.999', -999_999_999.999],
    ['         -.250', -0.25],
    ['          .001', 0.001],
    ['    -10000.000', -10_000],
    ['0000012345.678', 12_345.678],
    ['    +12345.678', 12_345.678],
    ['    12345.6785', 12_345.6785],
    ['     12345,678', 12_345.678],
    ['         0.000', NaN],
    ['        -0.000', NaN],
    ['             0', NaN],
    ['              15', NaN],
  ])('"%s" is %d', async (text, value) => {
    const result = await rinex3(epoch3(0, { G01: [2e7, text] }));
    expect(result.track('G01 1C')).toMatchObject({ phase: [value], lossOfLock: [0] });
    expect(result.codes).toEqual([]);
  });

  it.each(['**************', '           NaN'])('"%s" is missing, and told', async (text) => {
    const result = await rinex3(epoch3(0, { G01: [2e7, text] }));
    expect(result.track('G01 1C')).toMatchObject({ code: [2e7], phase: [NaN] });
    expect(result.codes).toEqual(['not-a-value']);
  });

  it.each(['   123 456.789', '   123-456.789', '   12345x6.789', '     123456789'])(
    '"%s" costs its satellite, with the line',
    async (text) => {
      const result = await rinex3(epoch3(0, { G02: [2e7, text], ...ONE }));
      expect(result.trackNames).toEqual(['G01 1C']);
      expect(result.warnings).toMatchObject([{ code: 'damaged-record', line: 5, leftOut: true }]);
    },
  );

  it('are divided by the scale factor of their type or system', async () => {
    const lines = [
      ...[GPS_L1, types3('E', 'C1C L1C')],
      labelled('G   10   1 L1C', 'SYS / SCALE FACTOR'),
      labelled('E  100', 'SYS / SCALE FACTOR'),
    ];
    const result = await read(
      textOf(header('3.04', lines), epoch3(0, { ...ONE, E01: [2e9, 1e8] })),
    );
    expect(result.track('G01 1C')).toMatchObject({ code: [2e7], phase: [1e7] });
    expect(result.track('E01 1C')).toMatchObject({ code: [2e7], phase: [1e6] });
  });

  it('continue over lines in RINEX 2, as does the list of satellites', async () => {
    const names = Array.from({ length: 14 }, (_, at) => `G${at + 10}`);
    const records = Object.fromEntries(names.map((name, at) => [name, [1, 2, 3, 4, 5, 6, at + 7]]));
    const result = await rinex2([types2('C1 L1 S1 D1 S2 P2 L2')], epoch2(0, records));
    expect(result.trackNames).toHaveLength(28);
    expect(result.track('G23 2W')).toMatchObject({ code: [6], phase: [20], strength: [5] });
  });
});

describe('loss of lock', () => {
  const digits = [0, 1, 2, 3, 4, 5, 6, 7];
  const flagged = (digit: number): Record<string, Field[]> => ({ G01: [2e7, [1e8, digit]] });

  it('keeps every bit in RINEX 3', async () => {
    const result = await rinex3(digits.flatMap((digit) => epoch3(digit, flagged(digit))));
    expect(result.track('G01 1C').lossOfLock).toEqual(digits);
  });

  it('drops the anti-spoofing bit of RINEX 2', async () => {
    const body = digits.flatMap((digit) => epoch2(digit, flagged(digit)));
    const result = await rinex2([types2('C1 L1')], body);
    expect(result.track('G01 1C').lossOfLock).toEqual([0, 1, 2, 3, 0, 1, 2, 3]);
  });

  it('marks half cycles by the wavelength factor, which bit 1 reverses', async () => {
    const lines = [
      types2('L1 L2'),
      labelled('     1     2', 'WAVELENGTH FACT L1/2'),
      labelled('     1     1     1   G 2', 'WAVELENGTH FACT L1/2'),
    ];
    const result = await rinex2(lines, epoch2(0, { G01: [1, 2], G02: [1, 2], G03: [1, [2, 2]] }));
    const flags = ['G01 1C', 'G01 2W', 'G02 2W', 'G03 2W'].map((of) => result.track(of).lossOfLock);
    expect(flags).toEqual([[0], [2], [0], [0]]);
  });

  it('is set on every phase after a power failure', async () => {
    const result = await rinex3(epoch3(0, ONE), epoch3(30, ONE, { flag: 1 }));
    expect(result.track('G01 1C').lossOfLock).toEqual([0, 1]);
  });
});

describe('satellites and signals', () => {
  it('takes "G 2" and "  2" for G02', async () => {
    const body = ['G02', 'G 2', '  2', ' 02'].flatMap((name, at) => epoch2(at, { [name]: [1, 2] }));
    expect((await rinex2([types2('C1 L1')], body)).track('G02 1C').epoch).toEqual([0, 1, 2, 3]);
  });

  it.each(['T07', '120'])('loses only the satellite %s, of no known system', async (name) => {
    const result = await rinex2([types2('C1 L1')], epoch2(0, { [name]: [1, 2], ...ONE }));
    expect(result.trackNames).toEqual(['G01 1C']);
    expect(result.track('G01 1C').code).toEqual([2e7]);
    expect(result.warnings).toMatchObject([{ code: 'unknown-satellite', leftOut: true }]);
  });

  it('keeps each signal of a band apart, with its own lock', async () => {
    const body = epoch3(0, { G01: [[1, 1], 2], G02: [null, 3] });
    const result = await read(textOf(header('3.04', [types3('G', 'L2W L2L')]), body));
    expect(result.trackNames).toEqual(['G01 2L', 'G01 2W', 'G02 2L']);
    expect(result.track('G01 2W').lossOfLock).toEqual([1]);
    expect(result.track('G01 2L').lossOfLock).toEqual([0]);
  });

  it("gives RINEX 2's one phase to the code that was tracked", async () => {
    const result = await rinex2(
      [types2('P2 C2 L2 S2')],
      epoch2(0, { G01: [1, 2, 3, 40], G02: [null, 4, [5, 1], 41] }),
      epoch2(30, { G01: [null, 6, 7, 42], G02: [null, 8, 9, 43] }),
    );
    expect(result.trackNames).toEqual(['G01 2W', 'G01 2X', 'G02 2X']);
    expect(result.track('G01 2W')).toMatchObject({ epoch: [0], code: [1], phase: [3] });
    expect(result.track('G01 2X')).toMatchObject({ code: [2, 6], phase: [NaN, 7] });
    expect(result.track('G02 2X')).toMatchObject({ lossOfLock: [1, 0], strength: [41, 43] });
  });

  it.each([
    ['3.02', 'L1I', '2I'],
    ['3.02', 'L1X', '2X'],
    ['3.01', 'L2I', '2I'],
    ['3.04', 'L2I', '2I'],
    ['3.04', 'L1I', '2I'],
    ['3.04', 'L1X', '1X'],
    ['4.00', 'L1P', '1P'],
  ])('in RINEX %s, BeiDou %s is %s', async (version, type, signal) => {
    const text = textOf(header(version, [types3('C', type)]), epoch3(0, { C06: [1e8] }));
    expect((await read(text)).trackNames).toEqual([`C06 ${signal}`]);
  });

  it.each([
    [1561.098, '2I'],
    [1207.14, '7I'],
    [1268.52, '6I'],
  ])("names RINEX 2's BeiDou band 2 by its frequency, %d MHz", async (megahertz, signal) => {
    const body = [0, 10, 20].flatMap((second) => {
      const codeM = 2.2e7 + 400 * second;
      return epoch2(second, { C11: [null, codeM, (codeM * megahertz) / 299.792458 - 5e6] });
    });
    const result = await rinex2([types2('C2 P2 L2')], body);
    expect(result.track(`C11 ${signal}`).code).toEqual([2.2e7, 2.2004e7, 2.2008e7]);
    expect(result.codes).toEqual(['beidou-in-rinex-2']);
  });

  it('names a type that has values but is no signal of their system', async () => {
    const result = await rinex2(
      [types2('L1 L7')],
      epoch2(0, { G01: [1, 2], G02: [1], E01: [1, 2] }),
    );
    expect(result.codes).toEqual(['unknown-type']);
    expect(result.warnings[0].message).toContain('G01 has values of "L7"');
  });

  it('names a system whose types the header lacks', async () => {
    const result = await rinex3(epoch3(0, { E01: [1, 2], ...ONE }));
    expect(result.trackNames).toEqual(['G01 1C']);
    expect(result.warnings).toMatchObject([{ code: 'system-without-types', leftOut: true }]);
  });

  it('keeps the first of two records of one satellite', async () => {
    const result = await rinex3(epoch3(0, { ...ONE, 'G 1': [1, 2] }));
    expect(result.track('G01 1C').code).toEqual([2e7]);
    expect(result.codes).toEqual(['repeated-satellite']);
  });
});

describe('time', () => {
  const firstObservation = (system: string) =>
    labelled(`  2021     3     4     5     6    0.0000000     ${system}`, 'TIME OF FIRST OBS');

  it('keeps tags to their last digit', async () => {
    const { observations } = await rinex3(epoch3(0.998, ONE), epoch3(30.0341237, ONE));
    const seconds = [...observations.epochS].map((epochS) => observations.origin - START + epochS);
    expect(seconds.map((second) => second.toFixed(7))).toEqual(['0.9980000', '30.0341237']);
  });

  it.each([
    ['GPS', 0],
    ['GAL', 0],
    ['BDT', 14],
    ['GLO', 18],
  ])('moves %s by %d s', async (system, shiftS) => {
    expect((await withHeader(GPS_L1, firstObservation(system))).times).toEqual([START + shiftS]);
  });

  it("takes a one-system file to be on that system's time", async () => {
    const text = textOf(header('3.04', [types3('C', 'L2I')], 'C'), epoch3(0, { C06: [1e8] }));
    expect((await read(text)).times).toEqual([START + 14]);
  });

  it('refuses a time system that it does not know', async () => {
    const { errors } = await withHeader(GPS_L1, firstObservation('CET'));
    expect(errors).toMatchObject([{ code: 'unknown-time-system', place: { line: 3 } }]);
  });

  it('splits at midnight, where 23:59:59.99 belongs to the new day', async () => {
    const minute = '2021 03 04 23 59';
    const { pieces } = await rinex3(epoch3(29.99, ONE, { minute }), epoch3(59.99, ONE, { minute }));
    const origins = pieces.map(({ observations }) => observations.origin);
    expect(origins).toEqual([gpsTimeOf(2021, 3, 4), gpsTimeOf(2021, 3, 5)]);
  });

  it('reads second 60, and epoch lines out of their columns', async () => {
    const [, record] = epoch3(0, ONE);
    const result = await rinex3('> 2021 3 4 5 6 1,5 0 1', record, epoch3(60, ONE));
    expect(result.times).toEqual([START + 1.5, START + 60]);
  });

  it('counts repeated epochs once, and says that they are out of order', async () => {
    const result = await rinex3([0, 30, 30, 15].flatMap((second) => epoch3(second, ONE)));
    expect(result.times).toEqual([START, START + 15, START + 30]);
    expect(result.codes).toContain('epoch-out-of-order');
    expect(result.isIncomplete).toBe(false);
  });

  it('leaves out an epoch on a day that does not exist', async () => {
    const result = await rinex3(epoch3(0, ONE, { minute: '2021 02 30 05 06' }), epoch3(0, ONE));
    expect(result.times).toEqual([START]);
    expect(result.warnings).toMatchObject([{ code: 'damaged-record', line: 4, leftOut: true }]);
  });
});

describe('the header', () => {
  const position = (text: string) => labelled(text, 'APPROX POSITION XYZ');

  it('gives the station, with its eccentricity as east, north and up', async () => {
    const { pieces } = await withHeader(
      GPS_L1,
      labelled('0012', 'MARKER NAME'),
      labelled(`${'5'.padEnd(20)}UBLOX M8T`, 'REC # / TYPE / VERS'),
      labelled(`${'7'.padEnd(20)}TRM57971.00 TZGD`, 'ANT # / TYPE'),
      position(' -2352000.1000  5397000.2000  2446000.3000'),
      labelled('        1.5000        0.0100       -0.0200', 'ANTENNA: DELTA H/E/N'),
    );
    expect(pieces[0].header).toEqual({
      markerName: '0012',
      receiverType: 'UBLOX M8T',
      antennaType: 'TRM57971.00     TZGD',
      approximatePosition: [-2_352_000.1, 5_397_000.2, 2_446_000.3],
      eccentricityM: [0.01, -0.02, 1.5],
    });
  });

  it.each([
    ['wrong-type-count', [types3('G', 'C1C L1C', 3)]],
    ['clipped-label', [GPS_L1.slice(0, 72)]],
    ['unknown-label', [GPS_L1, labelled('12', 'ELEVATION MASK')]],
    ['no-header-position', [GPS_L1, position('        0.0000        0.0000        0.0000')]],
    ['no-header-position', [GPS_L1, position('       22.7000      113.5500        5.0000')]],
    ['phase-centre-applied', [GPS_L1, labelled('G PROGRAM igs20.atx', 'SYS / PCVS APPLIED')]],
  ])('recovers with the warning %s', async (code, lines) => {
    const result = await withHeader(...lines);
    expect(result.track('G01 1C')).toMatchObject({ code: [2e7], phase: [1e8] });
    expect(result.pieces[0].header.approximatePosition).toBeUndefined();
    expect(result.codes).toEqual([code]);
    expect(result.isIncomplete).toBe(false);
  });

  it.each([
    ['header-not-ended', `${END_OF_HEADER}\n`],
    ['unknown-label', 'RINEX VERSION / TYPE'],
  ])('recovers with the warning %s from the loss of a label', async (code, lost) => {
    const result = await read(smallFile().replace(lost, ''));
    expect(result.times).toHaveLength(3);
    expect(result.codes).toEqual([code]);
  });

  it('reads a list of types that runs over two lines', async () => {
    const first = 'C1C L1C D1C S1C C2W L2W D2W S2W C2L L2L D2L S2L C5Q';
    const lines = [types3('G', first, 14), labelled('       L5Q', 'SYS / # / OBS TYPES')];
    const values = Array.from({ length: 14 }, (_, at) => at + 1);
    const result = await read(textOf(header('3.04', lines), epoch3(0, { G01: values })));
    expect(result.track('G01 5Q')).toMatchObject({ code: [13], phase: [14] });
  });

  it('is refused without types', async () => {
    expect((await withHeader()).codes).toEqual(['no-observation-types']);
  });
});

describe('events', () => {
  it('start a new piece when the antenna changes', async () => {
    const raised = labelled('        0.2500        0.0000        0.0000', 'ANTENNA: DELTA H/E/N');
    const { pieces } = await rinex3(epoch3(0, ONE), event3(4, raised), epoch3(30, ONE));
    expect(pieces.map((piece) => piece.header.eccentricityM)).toEqual([undefined, [0, 0, 0.25]]);
  });

  it('change the types of RINEX 2', async () => {
    const result = await rinex2(
      [types2('C1 L1')],
      epoch2(0, { G01: [1, 2] }),
      [`${' '.repeat(28)}4  2`, labelled('splice', 'COMMENT'), types2('L1 S1 C1')],
      epoch2(30, { G01: [4, 45, 3] }),
    );
    expect(result.track('G01 1C')).toMatchObject({ code: [1, 3], phase: [2, 4] });
    expect(result.codes).toEqual([]);
  });

  it('start a new site under its own name', async () => {
    const site = event3(3, labelled('GD01', 'MARKER NAME'));
    const { pieces } = await read(smallFile() + textOf(site, epoch3(30, ONE)));
    expect(pieces.map((piece) => piece.header.markerName)).toEqual(['GD07', 'GD01']);
  });

  it('are no epochs: comments, external events and lists of slips', async () => {
    const result = await rinex3(
      epoch3(0, ONE),
      event3(4, labelled('> 2021 03 04 05 06  5.0000000  0  1', 'COMMENT')),
      epoch3(10, {}, { flag: 5 }),
      epoch3(20, { G01: [null, 3] }, { flag: 6 }),
      epoch3(30, ONE),
    );
    expect(result.pieces).toHaveLength(1);
    expect(result.times).toEqual([START, START + 30]);
    expect(result.isIncomplete).toBe(false);
  });

  it('warn of a moving antenna', async () => {
    expect((await rinex3(event3(2), epoch3(0, ONE))).codes).toEqual(['antenna-moving']);
  });
});

describe('a cut or damaged file', () => {
  it('keeps its whole epochs, and says where it ends', async () => {
    const result = await read(smallFile().slice(0, -8), { name: 'cut.rnx' });
    expect(result.times).toEqual([START, START + 10]);
    expect(result.warnings).toMatchObject([{ code: 'truncated-file', leftOut: true }]);
    expect(result.warnings[0].message).toMatch(/^cut.rnx, line 13: .* 2021-03-04T05:06:20Z/);
  });

  it('says when the data ends long before the header has it', async () => {
    const last = labelled('  2021     3     4    23    59   30.0000000', 'TIME OF LAST OBS');
    expect((await withHeader(GPS_L1, last)).codes).toEqual(['ends-early']);
  });

  it('is an error with no whole epoch', async () => {
    expect((await read(smallFile().slice(0, 150))).codes).toEqual(['truncated-header']);
    expect((await rinex3()).codes).toEqual(['no-observations']);
  });

  it('gives up a RINEX 2 epoch that lacks a line, and reads the next', async () => {
    const short = epoch2(0, { G01: [1, 2], G02: [3, 4] }).toSpliced(1, 1);
    const result = await rinex2([types2('C1 L1')], short, epoch2(30, ONE));
    expect(result.times).toEqual([START + 30]);
    expect(result.trackNames).toEqual(['G01 1C']);
    expect(result.isIncomplete).toBe(true);
  });

  it('reads on in a file that is appended to its cut line', async () => {
    const appended = textOf(header('3.04', [types3('G', 'L1C C1C')]), epoch3(30, { G01: [7, 8] }));
    const result = await read(smallFile().slice(0, -8) + appended);
    expect(result.track('G01 1C').phase.at(-1)).toBe(7);
    expect(result.isIncomplete).toBe(true);
  });

  it('shows a fault three times, and counts the rest', async () => {
    const body = [0, 1, 2, 3, 4].flatMap((second) => epoch3(second, { ...ONE, G02: ['x'] }));
    const { warnings } = await rinex3(body);
    expect(warnings).toHaveLength(4);
    expect(warnings[3].message).toContain('2 more');
  });
});
