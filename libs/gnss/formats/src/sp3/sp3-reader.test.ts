import { describe, expect, it } from 'vitest';
import { gpsTimeOf } from '@groundshift/geodesy';
import { read } from '../reading.fixture';
import { textOf } from '../rinex/rinex.fixture';

const START = gpsTimeOf(2021, 3, 4);

const head = ({ version = 'c', epochs = 2, system = 'GPS' } = {}) => [
  `#${version}P2021  3  4  0  0  0.00000000 ${String(epochs).padStart(7)} ORBIT IGb14 HLM  IGS`,
  '+    1   G01',
  `%c G  cc ${system} ccc cccc`,
  '%c cc cc ccc ccc cccc',
];
const epoch = (minute: number) => `*  2021  3  4  0 ${String(minute).padStart(2)}  0.00000000`;
const position = (name: string, ...values: number[]) =>
  `P${name}${values.map((value) => value.toFixed(6).padStart(14)).join('')}`;
const G01 = position('G01', 15_000.5, -20_000.25, 3000, 100);
const BODY = [epoch(0), G01, epoch(15), G01, 'EOF'];

describe('SP3', () => {
  it.each(['c', 'd'])('version %s gives metres and seconds', async (version) => {
    const { precise, codes } = await read(textOf(head({ version }), BODY));
    expect([...precise[0].time]).toEqual([START, START + 900]);
    expect([...precise[0].positionM.slice(0, 3)]).toEqual([15_000_500, -20_000_250, 3_000_000]);
    expect(precise[0].clockS[0]).toBeCloseTo(1e-4, 15);
    expect(codes).toEqual([]);
  });

  it('in UTC is moved to GPS time', async () => {
    const { precise } = await read(textOf(head({ system: 'UTC' }), BODY));
    expect(precise[0].time[0]).toBe(START + 18);
  });

  it('is used as it is when the header counts wrongly', async () => {
    const result = await read(textOf(head({ epochs: 96 }), BODY));
    expect(result.precise[0].time).toHaveLength(2);
    expect(result).toMatchObject({ codes: ['wrong-header-count'], isIncomplete: false });
  });

  it('keeps a position without a clock, and drops zeros and manoeuvres', async () => {
    const { precise } = await read(
      textOf(
        head({ epochs: 3 }),
        [epoch(0), position('G01', 1, 2, 3, 999_999.999999)],
        [epoch(15), position('G01', 0, 0, 0, 5)],
        [epoch(30), `${G01.padEnd(78)}M`, 'EOF'],
      ),
    );
    expect([...precise[0].time, ...precise[0].clockS]).toEqual([START, NaN]);
  });

  it('says where it was cut', async () => {
    const { warnings } = await read(textOf(head(), BODY.slice(0, 2)));
    expect(warnings).toMatchObject([{ code: 'truncated-file', line: 6, leftOut: true }]);
  });

  it('never gives the positions after a damaged epoch line to the epoch before', async () => {
    const other = G01.replace('G01', 'G02');
    const result = await read(textOf(head(), epoch(0), G01, epoch(15).replace('*', 'x'), other));
    expect(result.precise.map(({ satellite }) => satellite)).toEqual(['G01']);
    expect(result.isIncomplete).toBe(true);
  });

  it.each([
    ['igu21474_06.sp3', 0],
    ['IGS0OPSRAP_20210630000_01D_15M_ORB.SP3', 1],
    ['igs21474.sp3', 2],
  ])('named %s has rank %d', async (name, rank) => {
    expect((await read(textOf(head(), BODY), { name })).precise[0].rank).toBe(rank);
  });
});
