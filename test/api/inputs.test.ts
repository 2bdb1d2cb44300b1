import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { networkPath, rowsOf } from '@groundshift/testing';
import { client, data, MAX_UPLOAD_MB, server, serveSite, SITE } from './site.fixture';

serveSite();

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
