import { describe, expect, it } from 'vitest';
import { formatGpsTime } from '@groundshift/geodesy';
import { type LoadReading, readLoads } from './load-reader';

function read(text: string, reading?: LoadReading) {
  const { loads, warnings } = readLoads(new TextEncoder().encode(text), 'loads.csv', reading);
  const rows = loads.map(({ time, value }) =>
    Array.from(time, (t, i) => `${formatGpsTime(t).slice(0, 16)} ${value[i]}`),
  );
  return { loads, rows, warnings: warnings.map(({ message }) => message) };
}

describe('a file of loads', () => {
  it('gives a load for each column of numbers, with the kind and unit of its heading', () => {
    const { loads, rows, warnings } = read(
      'Dam 7, gauges\nDatum;Uhrzeit;Stauhöhe [m];Temperatur (°C);Bemerkung\n' +
        '02.01.2021;08:00;1.842,50;-3,5;Schnee\n01.01.2021;08:00;1.842,25;-9999;\n',
      { timeZone: 'Europe/Zurich' },
    );
    expect(loads).toMatchObject([
      { name: 'Stauhöhe', kind: 'reservoir', unit: 'm' },
      { name: 'Temperatur', kind: 'temperature', unit: '°C' },
    ]);
    expect(rows).toEqual([
      ['2021-01-01T07:00 1842.25', '2021-01-02T07:00 1842.5'],
      ['2021-01-02T07:00 -3.5'],
    ]);
    expect(warnings).toEqual([expect.stringContaining('"Bemerkung" holds no numbers')]);
  });

  it('follows the zone through the change to summer time, and an offset over the zone', () => {
    const text =
      'time,level\n2021-03-28 01:00,1\n2021-03-28 04:00,2\n2021-03-28T12:00+08:00,3\n2021-03-28 24:00,4';
    expect(read(text, { timeZone: 'Europe/Zurich' }).rows).toEqual([
      ['2021-03-28T00:00 1', '2021-03-28T02:00 2', '2021-03-28T04:00 3', '2021-03-28T22:00 4'],
    ]);
  });

  it('reads a column of times on either side of the dates', () => {
    expect(read('time,level,date\n08:30,1,2021-03-28').rows).toEqual([['2021-03-28T08:30 1']]);
    expect(read('date,level,time\n2021-03-28,1,08:30').rows).toEqual([['2021-03-28T08:30 1']]);
  });

  it('takes the order of day and month from the whole file, and never guesses it', () => {
    expect(read('date,level\n3/4/2021,1\n3/14/2021,2').rows[0][0]).toBe('2021-03-04T12:00 1');
    expect(read('date,level\n3/4/2021,1\n14/4/2021,2').rows[0][0]).toBe('2021-04-03T12:00 1');
    expect(() => read('date,level\n3/3/2021,1\n3/4/2021,2')).toThrow(
      /loads.csv, line 3.*ambiguous/,
    );
    expect(read('date,level\n3/4/2021,2', { dateOrder: 'day-first' }).rows[0]).toEqual([
      '2021-04-03T12:00 2',
    ]);
  });

  it('turns a rain gauge’s running total into amounts, across its reset', () => {
    const totals = [5, 6, 8, 8, 11, 15, 20, 26, 33, 41, 50, 2, 3];
    const { loads } = read(
      `date,rain\n${totals.map((mm, i) => `2021-01-${10 + i},${mm}`).join('\n')}`,
    );
    expect([...loads[0].value]).toEqual([1, 2, 0, 3, 4, 5, 6, 7, 8, 9, 2, 1]);
  });

  it('names what it leaves out', () => {
    const { rows, warnings } = read(
      'date,level\n2021-01-01,1\n2021-01-01,2\n2021-02-30,3\n2021-01-03,1..2\n2021-01-04,4',
    );
    expect(rows).toEqual([['2021-01-01T12:00 1', '2021-01-04T12:00 4']]);
    expect(warnings.map((message) => /line (\d)/.exec(message)[1]).sort()).toEqual(['3', '4', '5']);
  });

  it.each([
    ['a,b\n1,2', 'no line is a header'],
    ['date,level\n', 'no reading could be used'],
    ['date,level,level\n2021-01-01,1,2', 'two columns are headed level'],
  ])('is refused as %j', (text, reason) => expect(() => read(text)).toThrow(reason));
});
