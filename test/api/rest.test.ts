import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import * as contracts from '@groundshift/contracts';
import {
  type ApiClient,
  networkPath,
  rowsOf,
  simulatedFolder,
  startServer,
  type TestServer,
} from '@groundshift/testing';

const DAYS = 4;
const SITE = networkPath('site');
const SERIES = `${SITE}/stations/M001/series`;
const MAX_UPLOAD_MB = 3;

let server: TestServer;
let client: ApiClient;
let data: Awaited<ReturnType<typeof simulatedFolder>>;

const wordsOf = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(/\s+/));

beforeAll(async () => {
  data = await simulatedFolder(
    `--references 3 --monitors 2 --days ${DAYS} --interval 60 --step M001:2:0,0,-50`,
  );
  server = await startServer({
    env: {
      GROUNDSHIFT_MAX_UPLOAD_MB: MAX_UPLOAD_MB,
      GROUNDSHIFT_TILE_URL: 'https://{s}.tiles.example/{z}/{x}/{y}.png',
    },
  });
  client = server.client;
  await client.createNetwork('site', data.table);
  await client.post(`${SITE}/pairs`, { first: 'm002', second: 'M001' });
  for (const file of data.files) await client.upload('site', file);
  await client.settled('site');
});
afterAll(async () => {
  await server.close();
  data.remove();
});

describe('answers', () => {
  const { pageOf } = contracts;
  test.each([
    ['', contracts.networkOverviewSchema],
    ['/stations', pageOf(contracts.stationSchema)],
    ['/stations/M001/series', pageOf(contracts.solutionSchema)],
    ['/stations/M001/plot', contracts.plotSchema],
    ['/stations/M001/quality', pageOf(contracts.qualitySchema)],
    ['/stations/M001/statistics', contracts.stationStatisticsSchema],
    ['/stations/R002/solutions/2013-04-01/revisions', pageOf(contracts.revisionSchema)],
    ['/files', pageOf(contracts.fileSchema)],
    ['/products', pageOf(contracts.productSchema)],
    ['/products/2013-04-02T00:00:00Z', contracts.residualsSchema],
    ['/coverage', contracts.coverageSchema],
    ['/summary', contracts.summarySchema],
  ])('of %s hold what their schema says, and nothing else', async (route, schema) => {
    const answer = await client.get(SITE + route);
    expect(answer.items).not.toEqual([]);
    expect(schema.parse(answer)).toEqual(answer);
  });
});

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

describe('files', () => {
  test('come back byte for byte, with their quality', async () => {
    const file = data.files.find((path) => path.includes('M001'))!;
    const { id, duplicate } = await client.upload('site', file);
    expect(duplicate).toBe(true);
    expect(await client.get(`${SITE}/files/${id}/content`)).toBe(readFileSync(file, 'utf8'));
    expect(await client.get(`${SITE}/files/${id}`)).toMatchObject({
      name: basename(file),
      state: 'ingested',
      quality: [{ station: 'M001', day: '2013-04-01T00:00:00Z', interval_s: 60 }],
    });
  });

  test('that hold nothing usable are refused with a reason, and can be deleted', async () => {
    const { id } = await client.upload('site', 'notes.21o', 'Dear colleague,\n');
    expect(await client.settled('site')).toMatchObject({ refused_files: 1, failed: 0 });
    const [refused] = await client.all(`${SITE}/files?state=refused`);
    expect(refused).toMatchObject({ id, error: expect.stringMatching(/\w{3}/) });
    await client.send('DELETE', `${SITE}/files/${id}`);
    expect(await client.settled('site')).toMatchObject({ refused_files: 0 });
  });

  test('over the limit get 413, whether or not they declare their length', async () => {
    const bytes = Buffer.alloc(MAX_UPLOAD_MB * 2 ** 20 + 1);
    const path = `${SITE}/files?name=large`;
    expect(await client.request('POST', path, bytes)).toMatchObject({
      status: 413,
      body: { code: 'payload-too-large' },
    });
    const chunked = {
      body: Readable.toWeb(Readable.from([bytes, bytes])),
      duplex: 'half',
    } as RequestInit;
    const headers = { authorization: `Bearer ${server.key}` };
    expect((await fetch(server.url + path, { method: 'POST', headers, ...chunked })).status).toBe(
      413,
    );
    expect(await client.settled('site')).toMatchObject({ files: data.files.length });
    expect((await client.request('POST', '/v1/networks', { name: 'x'.repeat(5e6) })).status).toBe(
      413,
    );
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

describe('networks and stations', () => {
  const PLAIN = networkPath('plain');
  const ROWS = [
    {
      id: 'DELF',
      role: 'reference',
      x: 3924687.702,
      y: 301132.766,
      z: 5001910.775,
      antenna_height: 1.234,
    },
    { id: '0012', role: 'monitor', latitude: 52.1, longitude: 4.8, height: 43.5 },
    { id: 'Blank', role: 'monitor' },
  ];

  test('are created once, renamed and deleted', async () => {
    const created = await client.request('POST', '/v1/networks', { name: 'draft', session: '4h' });
    expect(created).toMatchObject({ status: 201, body: { name: 'draft', session: '4h' } });
    expect((await client.request('POST', '/v1/networks', { name: 'draft' })).status).toBe(409);
    expect((await client.request('PATCH', networkPath('draft'), { name: 'site' })).status).toBe(
      409,
    );
    expect(await client.send('PATCH', networkPath('draft'), { name: 'final' })).toMatchObject({
      session: '4h',
    });
    await client.send('DELETE', networkPath('final'));
    expect(await client.all('/v1/networks')).toMatchObject([{ name: 'site' }]);
  });

  test('take the table as JSON, and give it back as CSV that can be sent again', async () => {
    await client.createNetwork('plain', ROWS);
    const stations = await client.all(`${PLAIN}/stations`);
    expect(stations).toMatchObject([
      { id: 'DELF', x: 3924687.702, antenna_history: [{ antenna_height: 1.234 }] },
      { id: '0012', latitude: expect.closeTo(52.1, 8), height: expect.closeTo(43.5, 4) },
      { id: 'Blank', x: null, position_source: null },
    ]);
    const again = await client.send(
      'PUT',
      `${PLAIN}/stations`,
      await client.get(`${PLAIN}/stations?format=csv`),
    );
    expect(again.items[0]).toEqual(stations[0]);
  });

  test('change only what a PATCH names', async () => {
    const patch = (changes: object) => client.send('PATCH', `${PLAIN}/stations/delf`, changes);
    const kept = { x: 3924687.702, antenna_history: [{ antenna_height: 1.234 }] };
    expect(await patch({ role: 'monitor' })).toMatchObject({ role: 'monitor', ...kept });
    expect(await patch({ x: null, y: null, z: null })).toMatchObject({ ...kept, x: null });
    expect(await patch({ antenna_history: [] })).toMatchObject({ antenna_history: [] });
  });

  test.each([
    [
      'a coordinate in kilometres',
      [{ ...ROWS[0], x: 3924.6, y: 301.1, z: 5001.9 }],
      422,
      'station DELF',
    ],
    ['a misspelt field', [{ id: 'A', role: 'monitor', lattitude: 5 }], 400, 'lattitude'],
    ['no roles', 'id,x,y,z\nDELF,3924687.702,301132.766,5001910.775\n', 422, 'role'],
    ['a bad cell', 'id,role,x,y,z\nA,monitor,,,\nB,monitor,one,2,3\n', 422, 'line 3'],
    ['nothing', '', 422, 'station table'],
  ])('refuse a table with %s, and keep the old one', async (_, table, status, cause) => {
    const { body } = await client.request('PUT', `${PLAIN}/stations`, table);
    expect(body).toMatchObject({ status, detail: expect.stringContaining(cause) });
    expect(await client.all(`${PLAIN}/stations`)).toHaveLength(3);
  });

  test('say so when a new table removes a station', async () => {
    const { warnings } = await client.send('PUT', `${PLAIN}/stations`, {
      stations: ROWS.slice(0, 2),
    });
    expect(warnings).toContainEqual(
      expect.objectContaining({ code: 'station-removed', station: 'Blank' }),
    );
  });

  test("keep users' text as text in SQL, CSV, HTML and headers", async () => {
    const [name, id] = [`'; DROP TABLE networks; -- <b>南沙`, '=1+1 <img src=x>"'];
    const path = networkPath(name);
    await client.createNetwork(name, [ROWS[0], { id, role: 'monitor' }]);
    expect(await client.get(path)).toMatchObject({ name });
    expect(rowsOf(await client.get(`${path}/stations?format=csv`))[1].id).toBe(`'${id}`);
    expect(await client.get(`${path}/report.html`)).not.toMatch(/<img src=x|<b>南沙/);
    const { headers } = await client.request(
      'GET',
      `${path}/stations/${encodeURIComponent(id)}/series?format=csv`,
    );
    expect(headers.get('content-disposition')).toMatch(
      /^attachment; filename="[\w.-]+"; filename\*=UTF-8''[\w.%-]+$/,
    );
    for (const odd of ['%00', '%ED%A0%80', 'x'.repeat(300)]) {
      expect([400, 404]).toContain((await client.request('GET', `/v1/networks/${odd}`)).status);
    }
  });
});

describe('the server', () => {
  test('serves /docs from its own files', async () => {
    const page: string = await client.withKey().get('/docs');
    const links = [...page.matchAll(/(?:src|href)=["']([^"']+)/g)].map(
      ([, link]) => new URL(link, `${server.url}/docs`),
    );
    expect(links.length).toBeGreaterThan(3);
    expect(new Set(links.map(({ origin }) => origin))).toEqual(new Set([server.url]));
    for (const { pathname } of links) await client.withKey().get(pathname);
  });

  test('tells the dashboard of the tile server, and allows images from it alone', async () => {
    const { body, headers } = await client.request('GET', '/v1/me');
    expect(body.map_tiles.url).toContain('tiles.example');
    expect(headers.get('content-security-policy')).toContain(
      "img-src 'self' data: blob: https://*.tiles.example;",
    );
  });
});
