import { describe, expect, it } from 'vitest';
import { read } from '../reading.fixture';
import { epoch2, epoch3, header, textOf, types2, types3 } from './rinex.fixture';

describe("RINEX 2's list of satellites", () => {
  const names = Array.from({ length: 25 }, (_, at) => `G${String(at + 1).padStart(2, '0')}`);
  const records = Object.fromEntries(names.map((name, at) => [name, [2e7 + at]]));

  function listedAs(lengths: number[], clock = '') {
    const [list, ...values] = epoch2(0, records);
    const left = [...names];
    const lines = lengths.map(
      (length, line) =>
        (line === 0 ? list.slice(0, 32) : ' '.repeat(32)) +
        left.splice(0, length).join('') +
        (line === 0 ? clock : ''),
    );
    return read(textOf(header('2.11', [types2('C1')]), lines, values, epoch2(30, records)));
  }

  it.each([[[12, 13]], [[13, 12]], [[25]], [[11, 11, 3]]])(
    'is as long as its count says, on lines of %j',
    async (lengths) => {
      const result = await listedAs(lengths);
      expect(result.codes).toEqual([]);
      expect(result.track('G25 1C').code).toEqual([2e7 + 24, 2e7 + 24]);
    },
  );

  it.each([' 0.000123456', '  0.00012345', '-0.000123456'])(
    'does not take in the clock offset "%s"',
    async (clock) => {
      const result = await listedAs([12, 12, 1], clock);
      expect(result.codes).toEqual([]);
      expect(result.trackNames).toEqual(names.map((name) => `${name} 1C`));
    },
  );

  it('loses its epoch, and only that, when it is shorter than its count', async () => {
    const result = await listedAs([12, 12]);
    expect(result.codes).toEqual(['damaged-record']);
    expect(result.times).toHaveLength(1);
  });
});

describe("BeiDou's band 1", () => {
  function file(version: string, attribute: string, hertz: number, stepM = 9000) {
    const epochs = [0, 1, 2].flatMap((step) => {
      const rangeM = 2.2e7 + step * stepM;
      return epoch3(15 * step, { C30: [rangeM, (rangeM * hertz) / 299_792_458] });
    });
    return read(textOf(header(version, [types3('C', `C1${attribute} L1${attribute}`)]), epochs));
  }

  it.each(['3.02', '3.03', '3.04'])('is B1C with P, D or X in RINEX %s', async (version) => {
    for (const attribute of 'PDX') {
      expect((await file(version, attribute, 1575.42e6)).trackNames).toEqual([`C30 1${attribute}`]);
      const still = await file(version, attribute, 1575.42e6, 0);
      expect(still.trackNames).toEqual([`C30 1${attribute}`]);
    }
  });

  it('is B1I with I, and with the X of RINEX 3.02 if the phase turns at that frequency', async () => {
    expect((await file('3.03', 'I', 1561.098e6)).trackNames).toEqual(['C30 2I']);
    expect((await file('3.02', 'X', 1561.098e6)).trackNames).toEqual(['C30 2X']);
  });
});
