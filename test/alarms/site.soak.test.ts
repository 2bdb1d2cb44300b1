import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { DAY_S, formatGpsDate } from '@groundshift/geodesy';
import { startDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { type ApiClient, eventually, startServer, type TestServer } from '@groundshift/testing';
import { ReminderRoutine } from '../../apps/statistics/src/reminder.routine';
import { DOWNSTREAM, simulatedDam } from './dam.fixture';
import { mailReceiver, webhookReceiver } from './receivers.fixture';
import { networkOfSeries } from './stored-series.fixture';

const DAM = '/v1/networks/dam';
const PAGE = 'https://gis.example.org';
const drifting = simulatedDam({ driftMm: 4 });

let server: TestServer;
let client: ApiClient;
let store: Store;
let mail: Awaited<ReturnType<typeof mailReceiver>>;
let database: Awaited<ReturnType<typeof startDatabase>>;

beforeAll(async () => {
  mail = await mailReceiver();
  server = await startServer({
    env: {
      GROUNDSHIFT_ALLOWED_ADDRESSES: '127.0.0.1',
      GROUNDSHIFT_SMTP_URL: `smtp://127.0.0.1:${mail.port}`,
      GROUNDSHIFT_MAIL_FROM: 'groundshift@example.org',
      GROUNDSHIFT_CORS_ORIGINS: PAGE,
    },
  });
  client = server.client;
  database = await startDatabase({ dataDirectory: server.dataDir });
  store = Store.connect(database.url);
  const sound = simulatedDam({ driftMm: 0 }).series;
  await networkOfSeries(client, store, 'dam', { C1: drifting.series, C2: sound });
  for (const { id } of await client.all(`${DAM}/rules`))
    await client.send('DELETE', `${DAM}/rules/${id}`);
});
afterAll(async () => {
  await store.close().then(database.stop);
  await Promise.all([server.close(), mail.close()]);
});

const remindAfter = (minutes: number) =>
  new ReminderRoutine(store).run(new Date(Date.now() + minutes * 60_000));
const allSent = () =>
  eventually(
    'the notices',
    async () => (await client.all(`${DAM}/deliveries?state=pending`)).length === 0,
  );
const hookOf = async (answer?) => {
  const hook = await webhookReceiver(0, answer);
  onTestFinished(hook.close);
  return hook;
};
const addHook = async (url: string, more = {}) => {
  const { id } = await client.post(`${DAM}/channels`, {
    kind: 'webhook',
    name: 'Hook',
    url,
    ...more,
  });
  onTestFinished(() => client.send('DELETE', `${DAM}/channels/${id}`));
  return id;
};

describe('a dam', () => {
  const rule = {
    kind: 'unexplained-movement',
    name: 'Drift',
    group: 'Crest',
    direction: 'along',
    warning: 2.5,
    action: 'Inspect the gallery.',
  };

  it('refuses a rule that would watch nothing', async () => {
    const refusal = async (more: object) =>
      (await client.request('POST', `${DAM}/rules`, { ...rule, ...more })).body.code;
    expect(await refusal({})).toBe('unknown-group');
    expect(await refusal({ group: null })).toBe('no-axis');
    expect(await refusal({ group: null, direction: 'vertical', loads: ['Lake'] })).toBe(
      'unknown-load',
    );
  });

  it('has series along its axis and from a zero date, in pages that join up', async () => {
    await client.send('PUT', `${DAM}/groups/Crest`, { axis: DOWNSTREAM, stations: ['c1', 'C2'] });
    expect(
      await client.send('PATCH', `${DAM}/stations/C1`, { description: 'Block 4' }),
    ).toMatchObject({ description: 'Block 4', group: 'Crest', axis: DOWNSTREAM });
    const address = `${DAM}/series?group=Crest&zero=2022-01-01&from=2022-01-01T08:00:00%2B08:00&to=2022-07-01`;
    const rows = await client.all(`${address}&limit=70`);
    expect(rows).toEqual((await client.get(address)).items);
    expect(rows.map(({ station }) => station)).toEqual([
      ...Array(181).fill('C1'),
      ...Array(181).fill('C2'),
    ]);
    expect(Math.abs(rows[2].along_mm)).toBeLessThan(3);
    expect(Math.max(...rows.map(({ along_mm }) => Math.abs(along_mm)))).toBeGreaterThan(10);
    expect(Math.max(...rows.map(({ across_mm }) => Math.abs(across_mm)))).toBeLessThan(5);
    const [header, first] = (await client.get(`${address}&format=csv`))
      .split('\n')
      .map((line) => line.split(','));
    expect(Number(first[header.indexOf('along_mm')])).toBe(rows[0].along_mm);
  });

  it('takes its reservoir as a file and by readings', async () => {
    await client.send('PATCH', `${DAM}/site`, { time_zone: 'Asia/Shanghai' });
    const { time, value } = drifting.reservoir;
    const lines = Array.from(
      time,
      (day, i) => `${formatGpsDate(day)};${value[i].toFixed(2).replace('.', ',')}`,
    );
    expect(
      await client.post(`${DAM}/loads`, ['Date;Reservoir level (m)', ...lines].join('\r\n')),
    ).toMatchObject({
      items: [{ name: 'Reservoir level', kind: 'reservoir', unit: 'm', readings: time.length }],
      warnings: [],
    });
    const readings = `${DAM}/loads/Reservoir%20level/readings`;
    await client.post(readings, [{ time: '2030-01-01 08:00', value: 411.5 }]);
    expect(await client.all(`${readings}?from=2029-01-01`)).toEqual([
      { time: '2030-01-01T00:00:00Z', value: 411.5 },
    ]);
    expect(await client.all(`${readings}?to=2029-01-01&limit=500`)).toHaveLength(time.length);
    expect(
      (await client.request('POST', `${DAM}/loads`, 'date,Reservoir level (ft)\n2021-01-01,3')).body
        .code,
    ).toBe('unit-differs');
    expect((await client.request('POST', `${DAM}/loads`, 'date,x\n3/4/2021,3')).body.code).toBe(
      'ambiguous-date',
    );
    const { responses } = await client.get(`${DAM}/stations/C2/load-model`);
    expect(Math.hypot(responses[0].range_mm.east, responses[0].range_mm.north)).toBeCloseTo(
      14,
      -0.5,
    );
  });

  it('tells the duty engineer of a drift at once and again, and the chief only if nobody acknowledges', async () => {
    const [duty, chief] = [await hookOf(), await hookOf()];
    await addHook(duty.url, { repeat_minutes: 30 });
    await addHook(chief.url, { after_minutes: 60, format: 'slack' });
    const { id: ruleId } = await client.post(`${DAM}/rules`, rule);
    await client.settled('dam');
    const alarms = await client.all('/v1/alarms?state=active');
    expect(alarms).toMatchObject([{ network: 'dam', station: 'C1', action: rule.action }]);
    const heard = async (minutes: number) => {
      await allSent()
        .then(() => remindAfter(minutes))
        .then(allSent);
      return [duty.requests.length, chief.requests.length];
    };
    expect([await heard(20), await heard(31), await heard(61)]).toEqual([
      [1, 0],
      [2, 0],
      [3, 1],
    ]);
    expect(JSON.parse(chief.requests[0].body).text).toMatch(
      /NOT ACKNOWLEDGED: Drift at C1.*Action: Inspect the gallery/,
    );
    await client.post(`${DAM}/alarms/${alarms[0].id}/acknowledge`);
    expect(await heard(600)).toEqual([3, 1]);
    expect((await client.request('DELETE', `${DAM}/groups/Crest`)).body.code).toBe('group-in-use');
    await client.send('DELETE', `${DAM}/rules/${ruleId}`);
    expect(await heard(0)).toEqual([4, 2]);
  });

  it('sends an escalation at once, although an earlier notice of the alarm waits for its next attempt', async () => {
    let isUp = false;
    const hook = await hookOf((response) => response.writeHead(isUp ? 200 : 503).end());
    await addHook(hook.url);
    const moved = {
      kind: 'displacement',
      name: 'Moved',
      station: 'C1',
      direction: 'horizontal',
      warning: 1,
      sigmas: 0,
    };
    const { id } = await client.post(`${DAM}/rules`, moved);
    await eventually('a failed attempt', async () => (await client.get(DAM)).notices.failing === 1);
    // As after many failures. The two statements may straddle an attempt, so they are repeated.
    await eventually('a long pause', async () => {
      await store.sql.run(`UPDATE deliveries SET attempts = 20 WHERE state = 'pending'`);
      const [{ next_attempt_at }] = await client.all(`${DAM}/deliveries?state=pending`);
      return Date.parse(next_attempt_at) - Date.now() > 600_000;
    });
    isUp = true;
    await client.send('PUT', `${DAM}/rules/${id}`, { ...moved, critical: 1.5 });
    await eventually('the escalation', () => hook.requests.at(-1).body.includes('"escalated"'));
    await allSent();
    expect(hook.requests.slice(-2).map(({ body }) => JSON.parse(body).event)).toEqual([
      'opened',
      'escalated',
    ]);
    expect((await client.get(DAM)).notices.failing).toBe(0);
  });

  it('signs for a DingTalk robot, and takes its refusal for a failure', async () => {
    const hook = await hookOf((response) =>
      response.end('{"errcode":310000,"errmsg":"sign not match"}'),
    );
    const id = await addHook(`${hook.url}?access_token=1`, {
      format: 'dingtalk',
      secret: 'SEC0123456789abcdef',
    });
    await client.post(`${DAM}/channels/${id}/test`);
    await allSent();
    expect(hook.requests[0].url).toMatch(/access_token=1&timestamp=\d{13}&sign=/);
    expect((await client.get(`${DAM}/channels/${id}`)).last_delivery).toMatchObject({
      state: 'failed',
      error: expect.stringContaining('310000'),
    });
  });

  it('mails one report when it falls due', async () => {
    await client.post(`${DAM}/channels`, {
      kind: 'email',
      name: 'Owner',
      to: ['owner@example.org'],
      alarms: false,
      report: 'weekly',
    });
    for (const days of [7, 7]) await remindAfter((days * DAY_S) / 60).then(allSent);
    expect(mail.mails).toHaveLength(1);
    expect(mail.mails[0].source).toMatch(
      /Subject: \[dam\] Monitoring report.*1 active alarm[^]*filename=report-/,
    );
  });

  it('gives its stations as GeoJSON to the pages that the operator allows', async () => {
    const from = (origin: string) =>
      client.request('GET', `${DAM}/stations?format=geojson`, undefined, { origin });
    const { headers, body } = await from(PAGE);
    expect(headers.get('content-type')).toContain('application/geo+json');
    expect(body.features[0]).toMatchObject({
      geometry: {
        coordinates: [expect.closeTo(7, 6), expect.closeTo(46, 6), expect.closeTo(900, 2)],
      },
      properties: {
        id: 'C1',
        alarm_level: 'critical',
        axis: 'downstream',
        along_mm: expect.any(Number),
      },
    });
    expect(headers.get('access-control-allow-origin')).toBe(PAGE);
    expect(
      (await from('https://other.example.org')).headers.get('access-control-allow-origin'),
    ).toBeNull();
    const asked = {
      origin: PAGE,
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'authorization',
    };
    expect(
      (await client.withKey().request('OPTIONS', `${DAM}/stations`, undefined, asked)).status,
    ).toBe(204);
  });
});
