import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { groundshift, simulatedFolder } from '@groundshift/testing';
import { expectRecorded } from './recorded-lines';

const DAY_MS = 86_400_000;

/** A line for each field that has a value, with its path and its type. */
function fieldsOf(value: unknown, path: string): string[] {
  if (value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([name, part]) => fieldsOf(part, `${path}.${name}`));
}

/** Three years with a trend, a season, a step and a little scatter. */
function seriesWithStep() {
  const rows = Array.from({ length: 1100 }, (_, day) => {
    const [start, end] = [day, day + 1].map((n) => new Date(Date.UTC(2020, 0, 1) + n * DAY_MS));
    const mm = day / 100 + Math.sin(day / 58.1) + Math.sin(day ** 2) + (day < 600 ? 0 : 30);
    return `A,${start.toISOString()},${end.toISOString()},corrected,fixed,${mm},${mm},${mm},1,1,1\n`;
  });
  const header = 'station,start,end,mode,status,east_mm,north_mm,up_mm';
  return `${header},sigma_east_mm,sigma_north_mm,sigma_up_mm\n${rows.join('')}`;
}

test('every field that a release printed with --json is still printed, with its type', async () => {
  const { path, files, remove } = await simulatedFolder(
    '--references 3 --monitors 1 --days 1 --interval 60',
  );
  onTestFinished(remove);
  const [cut, series, store] = ['cut.rnx', 'series.csv', 'store'].map((name) => join(path, name));
  writeFileSync(cut, readFileSync(files.at(-1)!).subarray(0, 50_000));
  writeFileSync(series, seriesWithStep());
  await groundshift(['keys', 'create', '--role', 'read', '--name', 'A', '--data-dir', store]);

  const fields = [];
  for (const args of [
    ['plan', '--stations', join(path, 'stations.csv')],
    ['inspect', ...files, cut],
    ['analyse', series, '--steps', '2020-06-01'],
    ['keys', 'list', '--data-dir', store],
  ]) {
    const { status, stdout, stderr } = await groundshift([...args, '--json']);
    expect([0, 3], stderr).toContain(status);
    fields.push(...fieldsOf(JSON.parse(stdout), `${args[0]} `));
  }
  expectRecorded('test/compatibility/json-output.txt', [...new Set(fields)].sort());
});
