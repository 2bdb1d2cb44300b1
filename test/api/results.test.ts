import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as contracts from '@groundshift/contracts';
import { rowsOf } from '@groundshift/testing';
import { client, data, DAYS, SERIES, serveSite, SITE } from './site.fixture';

const wordsOf = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(/\s+/));

serveSite();

describe('a series', () => {
  test('has the simulated truth, in the fields of solutions.csv', async () => {
    const truth = rowsOf(readFileSync(join(data.path, 'truth.csv'), 'utf8')).filter(
      ({ station }) => station === 'M001',
    );
    const { items, next } = await client.get(SERIES);
    const [row] = rowsOf(await client.get(`${SERIES}?format=csv`));
    expect([items.length, next]).toEqual([DAYS, null]);
    expect(Object.keys(items[0])).toEqual([...Object.keys(row), 'revision']);
    for (const [day, item] of items.entries()) {
      const errorM = Math.hypot(
        ...['x_m', 'y_m', 'z_m'].map((axis) => item[axis] - +truth[day][axis]),
      );
      expect(item).toMatchObject({ start: truth[day].start, mode: 'corrected', status: 'fixed' });
      expect(errorM).toBeLessThan(0.015);
    }
  });

  test('is the same in JSON, CSV, tenv3, pos and the plot', async () => {
    const last = (await client.series('site', 'M001')).at(-1);
    const text = (format: string) => client.get(`${SERIES}?format=${format}`);
    expect(+rowsOf(await text('csv')).at(-1)!.up_mm).toBeCloseTo(last.up_mm, 1);
    const tenv3 = wordsOf(await text('tenv3')).at(-1)!;
    expect(tenv3.slice(0, 2)).toEqual(['M001', '13APR04']);
    expect((+tenv3[11] + +tenv3[12]) * 1000).toBeCloseTo(last.up_mm, 2);
    const pos = wordsOf(await text('pos')).at(-1)!;
    expect(pos.slice(0, 2)).toEqual(['2013/04/04', '12:00:00.000']);
    expect(+pos[4]).toBeCloseTo(+tenv3[22], 3);
    const plot = await client.get(`${SITE}/stations/M001/plot`);
    expect([plot.time.at(-1), plot.up_mm.at(-1)]).toEqual([
      Date.parse(last.start) / 1000,
      last.up_mm,
    ]);
  });

  test('of a pair is the difference of its monitors, placed at the second', async () => {
    const pair = `${SITE}/pairs/M002/M001/series`;
    const [[first], [second], [baseline]] = await Promise.all([
      client.series('site', 'M002'),
      client.series('site', 'M001'),
      client.all(pair),
    ]);
    expect(baseline.station).toBe('M002>M001');
    expect(Math.abs(baseline.x_m - (second.x_m - first.x_m))).toBeLessThan(0.005);
    const latitudes = [pair, SERIES].map(
      async (path) => +wordsOf(await client.get(`${path}?format=pos`)).at(-1)![2],
    );
    expect(await latitudes[0]).toBeCloseTo(await latitudes[1], 5);
  });

  test('is paged by cursor, and cut by a period that leaves out its end', async () => {
    const whole = await client.series('site', 'M001');
    expect(await client.all(`${SERIES}?limit=1`)).toEqual(whole);
    expect(await client.all(`${SERIES}?from=2013-04-02&to=2013-04-04&limit=1`)).toEqual(
      whole.slice(1, 3),
    );
    const { headers } = await client.request('GET', `${SERIES}?format=csv&limit=3`);
    const rest = await client.get(/<(.*)>; rel="next"/.exec(headers.get('link')!)![1]);
    expect(rowsOf(rest).map(({ start }) => start)).toEqual([whole[3].start]);
  });

  test.each(['files', 'products', 'stations/M001/quality'])('%s are paged too', async (list) => {
    expect(await client.all(`${SITE}/${list}?limit=3`)).toEqual(
      await client.all(`${SITE}/${list}`),
    );
  });

  test.each([
    ['mode=best', 'mode'],
    ['from=2013-02-30', 'from'],
    ['from=2013-04-03&to=2013-04-02', 'to'],
    ['limit=0', 'limit'],
    ['form=2013-04-02', 'form'],
    ['cursor=nonsense', 'cursor'],
  ])('refuses ?%s and names the cause', async (query, cause) => {
    const { status, body } = await client.request('GET', `${SERIES}?${query}`);
    expect(contracts.problemSchema.parse(body)).toMatchObject({
      status,
      detail: expect.stringContaining(cause),
    });
    expect(status).toBe(400);
  });
});

describe('the state of a network', () => {
  test('is summed up in the overview, the stations and the grid', async () => {
    expect(await client.get(SITE)).toMatchObject({
      status: { pending: 0, failed: 0, files: data.files.length },
      references: 3,
      monitors: 2,
      first_session: '2013-04-01T00:00:00Z',
      last_session: '2013-04-04T00:00:00Z',
      fixed_in_last_session: 2,
    });
    const { latest } = await client.get(`${SITE}/stations/m001`);
    expect(latest).toEqual((await client.series('site', 'M001')).at(-1));
    const { days, stations } = await client.get(`${SITE}/coverage?days=5`);
    expect([days[0], days[4]]).toEqual(['2013-03-31', '2013-04-04']);
    expect(stations[3]).toMatchObject({ id: 'M001', fixed: [0, 1, 1, 1, 1] });
    expect(stations[3].completeness.slice(0, 2)).toEqual([null, expect.closeTo(1, 1)]);
  });

  test('is reported for any period', async () => {
    const report = await client.get(`${SITE}/report.html?from=2013-04-02&to=2013-04-04`);
    expect(report).toMatch(/^<!doctype html>.*M002.*<\/html>\s*$/is);
    expect(report).toContain('2013-04-03');
    expect(report).not.toContain('2013-04-01');
  });
});

describe('reprocessing', () => {
  test('makes new revisions for its range alone, keeps the old ones, and changes the ETag', async () => {
    const etag = (await client.request('GET', SERIES)).headers.get('etag');
    const poll = () => client.request('GET', SERIES, undefined, { 'if-none-match': etag });
    expect(await poll()).toMatchObject({ status: 304, body: '' });

    await client.send('PATCH', `${SITE}/settings`, { elevation_mask_deg: 25 });
    const { id, total } = await client.post(`${SITE}/reprocess`, {
      from: '2013-04-02',
      to: '2013-04-04',
    });
    await client.settled('site');
    expect(await client.get(`${SITE}/reprocess/${id}`)).toMatchObject({
      state: 'done',
      total: 2,
      done: total,
    });
    const { status, body } = await poll();
    expect(status).toBe(200);
    const revisions = body.items.map((item: contracts.SolutionView) => item.revision);
    const [now, old] = await client.all(
      `${SITE}/stations/M001/solutions/2013-04-02/revisions?mode=corrected`,
    );
    expect(revisions).toEqual([1, 2, 2, 1]);
    expect([now, old]).toMatchObject([
      { current: true, provenance: { settings: { elevation_mask_deg: 25 } } },
      { current: false, provenance: { settings: { elevation_mask_deg: 15 } } },
    ]);
    const sources = now.provenance.files.map(({ name }: { name: string }) => name.slice(0, 4));
    expect([...new Set(sources)]).toEqual(['BRDC', 'M001', 'R001', 'R002', 'R003']);
  });

  test('can be cancelled', async () => {
    const { id } = await client.post(`${SITE}/reprocess`, { reread: true });
    expect(await client.post(`${SITE}/reprocess/${id}/cancel`)).toMatchObject({
      state: 'cancelled',
    });
    await client.settled('site');
    expect((await client.get(`${SITE}/reprocess/${id}`)).done).toBeLessThan(DAYS);
    expect(await client.series('site', 'M001')).toHaveLength(DAYS);
  });
});
