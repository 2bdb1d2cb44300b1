import { gpsTimeOf } from '@groundshift/geodesy';
import { describe, expect, it } from 'vitest';
import type { Station } from '../station';
import { readStationTable } from './read-station-table';
import { writeStationTable } from './write-station-table';

const monitor = (id: string): Station => ({ id, role: 'monitor', antennaHistory: [] });

describe('writeStationTable', () => {
  it('writes what reads back the same, whatever the ids', () => {
    const stations: Station[] = [
      {
        id: '0012',
        role: 'reference',
        position: [2919786.448, -5383745.178, 1774604.734],
        antennaHistory: [
          { antenna: 'TRM57971.00     NONE', antennaHeightM: -0.05 },
          { validFrom: gpsTimeOf(2021, 4, 3, 6), antennaHeightM: 1.5 },
        ],
      },
      ...['=1+1', "'a", '#1', 'a,"b"', '"c"', 'a;=b', '-5', '@x', '大坝', 'NA', '="1"'].map(
        monitor,
      ),
    ];
    const text = writeStationTable(stations);
    expect(readStationTable(Buffer.from(text), 'stations.csv')).toEqual({
      stations,
      hasRoles: true,
      warnings: [],
    });
  });

  it('keeps a spreadsheet from running an id as a formula', () => {
    expect(writeStationTable([monitor('=A1'), monitor('a;=A1')])).toBe(
      `id,role,x,y,z\n'=A1,monitor,,,\n"a;=A1",monitor,,,\n`,
    );
  });
});
