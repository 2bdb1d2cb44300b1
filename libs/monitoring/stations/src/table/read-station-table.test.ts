import { readFileSync } from 'node:fs';
import { InputError } from '@groundshift/diagnostics';
import { gpsTimeOf } from '@groundshift/geodesy';
import { hasSharedData, sharedData } from '@groundshift/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readStationTable } from './read-station-table';

const read = (table: string | Uint8Array) =>
  readStationTable(typeof table === 'string' ? Buffer.from(table) : table, 'stations.csv');

const CLEAN = `id,role,x,y,z
0012,reference,3924687.702,301132.766,5001910.775
Pier,monitor,,,
`;
const STATIONS = [
  {
    id: '0012',
    role: 'reference',
    position: [3924687.702, 301132.766, 5001910.775],
    antennaHistory: [],
  },
  { id: 'Pier', role: 'monitor', antennaHistory: [] },
];
const GEODETIC = 'id,role,latitude,longitude,height\n';
const WITH_ANTENNA = 'id,role,antenna,antenna_height,valid_from\n';

describe('readStationTable', () => {
  it.each<[string, string | Uint8Array]>([
    ['clean CSV', CLEAN],
    ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['quoted decimal commas', CLEAN.replace(/(\d+)\.(\d+)/g, '"$1,$2"')],
    [
      'thousands separators',
      CLEAN.replace('3924687.702,301132.766', '"3,924,687.702",301 132.766'),
    ],
    ['CRLF and a byte-order mark', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    [
      'a title and empty rows',
      `"Dam, site id and role\n,,,,\n\n${CLEAN.replace('Pier', ',,,,\n\nPier')}\n`,
    ],
    [
      'headings with case and units',
      CLEAN.replace('id,role,x,y,z', 'Station ID,Role,X (m),Y [m],"Z\n(m)"'),
    ],
    ['a row of units', CLEAN.replace('\n', '\n,,m,m,m\n')],
    ['other words for roles', CLEAN.replace('reference', 'BASE').replace('monitor', 'Rover')],
    ['an id marked as text', CLEAN.replace('0012', '="0012"')],
    ['placeholders for blanks', CLEAN.replace(',,,', ',-,N/A,-')],
    ['a code fence', `\`\`\`\n${CLEAN}\`\`\``],
    ['single spaces', CLEAN.replaceAll(',', ' ')],
    [
      'aligned columns under a commented header',
      `# Site      X (m)       Y (m)        Z (m)   Role
--------------------------------------------------
0012  3924687.702  301132.766  5001910.775   ref
Pier                                         rover`,
    ],
  ])('reads %s', (_, table) => {
    expect(read(table)).toEqual({ stations: STATIONS, hasRoles: true, warnings: [] });
  });

  it.each([
    ['Latin-1', 'Écluse', Buffer.from('id,role\nÉcluse,monitor', 'latin1')],
    ['Latin-1', 'Größe', Buffer.from('id,role\nGröße,monitor', 'latin1')],
    ['GBK', '大坝', Buffer.from('b5e3c3fb2cc0e0d0cd0ab4f3b0d32cbce0b2e2d5be', 'hex')],
  ])('reads %s ids such as %s, and says which encoding it took', (encoding, id, bytes) => {
    const { stations, warnings } = read(bytes);
    expect(stations).toEqual([{ id, role: 'monitor', antennaHistory: [] }]);
    expect(warnings[0].message).toContain(`read as ${encoding}`);
  });

  // The example of IOGP Guidance Note 7-2 for the conversion to geocentric coordinates.
  it.each([
    '53.809394444,2.12955',
    `53°48'33.820"N,2°07'46.380"E`,
    'N 53 48 33.820,E 2 7 46.38',
    '53:48:33.82,2-07-46.38',
    '53d48m33.82s,2°07.773′',
  ])('converts the angles %s', (angles) => {
    const [{ position }] = read(`${GEODETIC}A,ref,${angles},73`).stations;
    [3771793.968, 140253.342, 5124304.349].forEach((metres, axis) =>
      expect(Math.abs(position![axis] - metres)).toBeLessThan(0.001),
    );
  });

  it('keeps the sign of angles under one degree, and reads Windows quotes', () => {
    const { stations } = read(`${GEODETIC}A,ref,-0.5,-0.25,0`);
    const windows = Buffer.from(`${GEODETIC}A,ref,-0\xb030\x9200\x94,0\xb015\x92W,0`, 'latin1');
    expect(read(windows).stations).toEqual(stations);
  });

  it('collects the rows of one id into a history in order of time', () => {
    const table = `id,role,antenna,Antenna height (mm),valid_from
A,ref,,1250,25/04/2021 6:30 PM
a,,TRM57971.00     NONE,50,
A,ref,LEIAR25,,3.4.2021`;
    expect(read(table).stations[0].antennaHistory).toEqual([
      { antenna: 'TRM57971.00     NONE', antennaHeightM: 0.05 },
      { validFrom: gpsTimeOf(2021, 4, 3), antenna: 'LEIAR25' },
      { validFrom: gpsTimeOf(2021, 4, 25, 18, 30), antennaHeightM: 1.25 },
    ]);
  });

  it('names what it skips or assumes', () => {
    const { hasRoles, warnings } = read('id,lat,lon,elevation,hieght\nA,52,4,3,1\n#2,52,4,3,1');
    expect(hasRoles).toBe(false);
    expect(warnings.map(({ code }) => code)).toEqual([
      'unused-columns',
      'height-assumed',
      'roles-assumed',
      'row-skipped',
    ]);
  });

  it.each([
    [`${GEODETIC}A,ref,113.5,22.7,5`, /line 2: station A: latitude 113.5 .*swapped/],
    [`${GEODETIC}A,ref,4 23 0 E,52 0 0 N,5`, /line 2: .*swapped/],
    [
      `${GEODETIC}A,ref,52,4.4,5\nB,ref,4.5,52.1,5\nC,ref,52.2,4.3,5`,
      /line 3: station B: .*swapped/,
    ],
    [`${GEODETIC}A,ref,52 61 0,4,5`, /line 2: .*60 or more/],
    [`${GEODETIC}A,ref,52,4,`, /line 2: .*no height/],
    [`${GEODETIC}A,ref,52.1,4.1,"1,234"`, /line 2: .*"1,234" is ambiguous/],
    ['id,role,lat (dms),lon (dms),h\nA,ref,22.4230,113.3015,5', /line 2: .*ambiguous/],
    ['id,role,lat,lon,height (ft)\nA,ref,52,4,5', /line 2: .*is in ft/],
    [CLEAN.replace('3924687', '392468'), /line 2: station 0012: .*not on Earth/],
    [CLEAN.replace('301132', '3O1132'), /line 2: .*y "3O1132.766" is not a number/],
    [CLEAN.replaceAll('.', ','), /line 2: the row has 8 cells/],
    [`${CLEAN}\nPIER,monitor`, /line 5: station PIER: duplicate id, also on line 3/],
    [CLEAN.replace('monitor', 'slave'), /line 3: .*"slave"/],
    [CLEAN.replace('monitor', ''), /line 3: .*no role/],
    [CLEAN.replace('0012', ''), /line 2: .*no id/],
    [CLEAN.replace('Pier', '"Pier'), /line 3: a quotation mark/],
    [CLEAN.replace(',z', ',up'), /line 1: .*no column z/],
    [CLEAN.replace(',z', ',z,x'), /line 1: two columns/],
    [`${WITH_ANTENNA}A,ref,,1,03/04/2021`, /line 2: .*"03\/04\/2021" is ambiguous/],
    [`${WITH_ANTENNA}A,ref,,1,2021-02-30`, /line 2: .*not a day/],
    [`${WITH_ANTENNA}A,ref,,1500,`, /line 2: .*1500 m/],
    [`${WITH_ANTENNA}A,ref,,1,\nA,rover,,2,2021-01-01`, /line 3: .*role differs/],
    [`${WITH_ANTENNA}A,ref,"LEIAR25\nNONE",,`, /line 2: .*line break/],
    [CLEAN.replace('Pier', '"Pi\ner"'), /line 3: station Pi\?er: an id is one line/],
    ['id,role\n', /no station/],
    ['', /no header/],
    ['PK\x03\x04', /save the sheet as CSV/],
  ])('refuses %j', (table, message) => {
    expect(() => read(table)).toThrow(message);
  });

  it('meets any damage with a result or an input error', () => {
    const edits = fc.array(
      fc.tuple(fc.nat(CLEAN.length - 1), fc.constantFrom(...Buffer.from('",;\t\n #\'\0é-'))),
    );
    fc.assert(
      fc.property(edits, (changes) => {
        const bytes = Buffer.from(CLEAN);
        for (const [at, byte] of changes) bytes[at] = byte;
        try {
          read(bytes);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it.runIf(hasSharedData())("reads IGN's list of coordinates as the Paris table has them", () => {
    const inParis = (name: string) =>
      read(readFileSync(sharedData('networks/paris-2018-021', name)));
    const list = inParis('coorrgf93_2018-020.txt');
    expect(list.stations).toHaveLength(481);
    for (const station of inParis('stations.csv').stations.filter(({ position }) => position))
      expect(list.stations).toContainEqual(station);
  });
});
