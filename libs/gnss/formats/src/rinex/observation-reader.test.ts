import { describe, expect, it } from 'vitest';
import { read } from '../reading.fixture';
import { GPS_L1, ONE, rinex2, rinex3 } from './observation-files.fixture';
import {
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
