import { describe, expect, it } from 'vitest';
import { read } from '../reading.fixture';
import { END_OF_HEADER, labelled, textOf } from '../rinex/rinex.fixture';

const HEAD = [labelled('     1.4            M', 'ANTEX VERSION / SYST'), END_OF_HEADER];

const antenna = (identity: string, azimuthRows: string[] = []) => [
  labelled('', 'START OF ANTENNA'),
  labelled(identity, 'TYPE / SERIAL NO'),
  labelled(azimuthRows.length > 0 ? '   180.0' : '     0.0', 'DAZI'),
  labelled('     0.0  90.0  45.0', 'ZEN1 / ZEN2 / DZEN'),
  labelled('   G01', 'START OF FREQUENCY'),
  labelled('      1.00     -2.00     60.00', 'NORTH / EAST / UP'),
  '   NOAZI    0.00   -4.00    8.00',
  ...azimuthRows,
  labelled('   G01', 'END OF FREQUENCY'),
  labelled('   G01', 'START OF FREQ RMS'),
  labelled('      0.10      0.10      0.10', 'NORTH / EAST / UP'),
  labelled('   G01', 'END OF FREQ RMS'),
  labelled('', 'END OF ANTENNA'),
];
const ROWS = [
  '     0.0    0.00    1.00    2.00',
  '   180.0    0.00    3.00    4.00',
  '   360.0    0.00    1.00    2.00',
];

describe('ANTEX', () => {
  it('gives offsets as east, north and up, and patterns by azimuth, in metres', async () => {
    const { calibrations } = await read(textOf(HEAD, antenna('PATCH           NONE1234', ROWS)));
    const [north, south] = [
      [0, 0.001, 0.002],
      [0, 0.003, 0.004],
    ];
    expect(calibrations).toEqual([
      {
        type: 'PATCH           NONE',
        serialNumber: '1234',
        firstZenithDeg: 0,
        zenithStepDeg: 45,
        frequencies: [
          {
            frequency: 'G01',
            offsetM: [-0.002, 0.001, 0.06],
            variationM: [0, -0.004, 0.008],
            azimuthVariationM: [north, south, north],
          },
        ],
      },
    ]);
  });

  it('counts satellite antennas, which is no loss', async () => {
    const satellite = antenna(`${'BLOCK IIF'.padEnd(20)}${'G01'.padEnd(20)}G063`);
    const result = await read(textOf(HEAD, satellite, antenna('PATCH           NONE')));
    expect(result.calibrations).toHaveLength(1);
    expect(result).toMatchObject({ codes: ['unused-records'], isIncomplete: false });
  });

  it('loses only an antenna that is damaged or cut, and names it', async () => {
    const body = [antenna('SHORT', ROWS.slice(1)), antenna('GOOD'), antenna('CUT').slice(0, 7)];
    const result = await read(textOf(HEAD, ...body));
    expect(result.calibrations.map(({ type }) => type)).toEqual(['GOOD']);
    expect(result.codes).toEqual(['damaged-record', 'truncated-file']);
    expect(result.warnings[0].message).toContain('"SHORT"');
  });
});
