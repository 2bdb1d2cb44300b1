import { describe, expect, it } from 'vitest';
import { DAY_S, gpsTimeOf, HOUR_S, toEcef } from '@groundshift/geodesy';
import { pointAt } from '../series';
import { POS_WRITER } from './pos-writer';
import { readSeriesFile } from './read-series-file';
import { TENV3_WRITER } from './tenv3-writer';

const START = gpsTimeOf(2021, 1, 1);
const read = (text: string) => readSeriesFile(new TextEncoder().encode(text), 'file');
const solution = (index: number, sessionS = DAY_S) => ({
  station: '0012',
  start: START + index * sessionS,
  end: START + (index + 1) * sessionS,
  fixed: true,
  position: toEcef({ latitudeRad: Math.PI / 6, longitudeRad: Math.PI / 4, heightM: 12 }),
  offsetMm: { east: index, north: -2 * index, up: 1500 * index },
  sigmaMm: { east: 2, north: 8, up: 4 },
  correlation: [-0.25, 0.5, 0] as const,
});
const tenv3Row = (mjd: number, year: number, east: string) =>
  `SITE 21JAN01 ${year} ${mjd} 2138 5 4.4 ${east} 5760000 0.5 -14 -0.25 0.0 0.001 0.002 0.003 0 0 0\n`;

describe('tenv3', () => {
  it.each([DAY_S, HOUR_S])('reads back what was written for sessions of %i s', (sessionS) => {
    const lines = [0, 1, 2].map((index) => TENV3_WRITER.line(solution(index, sessionS)));
    const { series, warnings } = read(TENV3_WRITER.header + lines.join(''));
    expect([series[0].station, warnings]).toEqual(['0012', []]);
    expect(pointAt(series[0].series, 2)).toEqual({
      time: START + 2.5 * sessionS,
      offsetMm: { east: 2, north: -4, up: 3000 },
      sigmaMm: { east: 2, north: 8, up: 4 },
    });
  });

  it('writes the day, decimal year, MJD and GPS week', () => {
    expect(TENV3_WRITER.line(solution(0))).toMatch(/^0012 21JAN01 2021.0021 59215 2138 5 /);
  });

  it('adds whole and fractional metres, even where the fraction passes 1', () => {
    const rows = tenv3Row(59215, 2021.0021, '-3 -0.999') + tenv3Row(59216, 2021.0048, '-3 -1.004');
    expect(read(rows).series[0].series.offsetMm.east[1]).toBeCloseTo(-5, 6);
  });

  it('names the lines that it leaves out', () => {
    const good = tenv3Row(59215, 2021.0021, '1 0.1');
    const bad = [
      tenv3Row(59216, 2021.0048, '1 x'),
      tenv3Row(59300, 2021.0075, '1 0.1'),
      tenv3Row(59215, 2021.0021, '1 0.2'),
      good.slice(0, 70),
    ];
    const { series, warnings } = read(good + good + bad.join(''));
    expect(series[0].series.time).toHaveLength(1);
    expect(warnings.map(({ line, leftOut }) => leftOut && line)).toEqual([3, 4, 5, 6]);
  });
});

describe('a solutions file', () => {
  const HEADER =
    'station,start,end,mode,status,x_m,y_m,z_m,east_mm,north_mm,up_mm,sigma_east_mm,sigma_north_mm,sigma_up_mm\n';
  const row = (day: number, mode: string, x: string, up: string) =>
    `A,2021-01-0${day}T00:00:00Z,2021-01-0${day + 1}T00:00:00Z,${mode},fixed,${x},0,0,0,0,${up},1,1,3\n`;

  it('gives a series for each station and mode, in order of time, without rejected sessions', () => {
    const rejected = 'A,2021-01-03,2021-01-04,corrected,rejected,,,,,,,,,\n';
    const text =
      HEADER +
      row(2, 'corrected', '6378137.005', '5') +
      row(1, 'corrected', '6378137', '0') +
      rejected +
      row(1, 'direct', '6378137', '0');
    const { series, warnings } = read(text);
    expect(warnings).toEqual([]);
    expect(series.map(({ mode, series }) => [mode, [...series.offsetMm.up]])).toEqual([
      ['corrected', [0, 5]],
      ['direct', [0]],
    ]);
    expect(series[0].series.time[0]).toBe(START + DAY_S / 2);
  });

  it('reads what a spreadsheet saved', () => {
    const text = '\ufeffStation;Start;East (mm);North (mm);Up (mm)\r\nA;01.01.2021;1,5;-2;0,25\r\n';
    const { series, warnings } = read(text);
    expect(pointAt(series[0].series, 0).offsetMm).toEqual({ east: 1.5, north: -2, up: 0.25 });
    expect(warnings).toMatchObject([{ code: 'no-sigmas' }]);
  });

  it('warns where the files of two runs were joined', () => {
    const text =
      HEADER + row(1, 'dual', '6378137', '0') + HEADER + row(2, 'dual', '6378137.02', '0');
    expect(read(text).warnings).toMatchObject([{ code: 'origin-changed', line: 4 }]);
  });

  it.each([
    ['', 'file: the file is empty'],
    ['hello\n', 'neither a tenv3 file nor a solutions file'],
    ['station,start,east_mm\nA,2021-01-01,1\n', 'file, line 1: the header lacks north_mm, up_mm'],
    [HEADER, 'no fixed or float solution'],
    [HEADER + row(1, 'dual', '', 'high'), 'file, line 2: up_mm "high" is not a number'],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe('an RTKLIB solution line', () => {
  it('has signed square roots of the covariances, north first', () => {
    expect(POS_WRITER.line(solution(0)).trim().split(/\s+/).slice(0, 13).join(' ')).toBe(
      '2021/01/01 12:00:00.000 30.000000000 45.000000000 12.0000 1 0 0.0080 0.0020 0.0040 -0.0020 0.0020 0.0000',
    );
  });
});
