import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { formatGpsDate } from '@groundshift/geodesy';
import { eventually, hasProgram, networkPath, type TestServer } from '@groundshift/testing';
import {
  START,
  syntheticSeries,
} from '../../libs/monitoring/time-series/src/synthetic-series.fixture';
import { simulatedDam } from '../alarms/dam.fixture';
import { webhookReceiver } from '../alarms/receivers.fixture';
import { networkOfSeries } from '../alarms/stored-series.fixture';
import { controlsOf, flawsOnAPhone, signIn, visit } from './browser.fixture';
import { serveDashboard } from './served-dashboard.fixture';

const DAYS = 900;
const MAST_DAY = 500;
const dateOf = (day: number) => formatGpsDate(START + day * 86_400);
const crest = simulatedDam({ days: DAYS, driftMm: 8 });
const mast = syntheticSeries({
  count: DAYS,
  motion: ({ index }) => ({ up: index >= MAST_DAY ? 120 : 0 }),
});

// An engineer's visit and then an operator's, in order: each test goes on from the one before it.
describe.runIf(hasProgram('chromium'))("a dam's site in Chromium", () => {
  let server: TestServer;
  let page: Page;

  const { button, row, field, submit } = controlsOf(() => page);
  const dam = (path: string) => server.client.get(networkPath('dam') + path);
  const open = async (address: string) => {
    await server.client.settled('dam');
    await visit(page, `networks/dam/${address}`);
  };
  const inRow = (text: string, name: string) =>
    row(text).getByRole('button', { name, exact: true });

  serveDashboard(async (served) => {
    ({ server, page } = served);
    const other = simulatedDam({ days: DAYS, seed: 2 }).series;
    await networkOfSeries(server.client, served.database.store, 'dam', {
      C1: crest.series,
      C2: other,
      MAST: mast,
    });
    await signIn(page, server.key);
  });

  it('gives a group an axis, and compares its stations along it', async () => {
    await open('site');
    await button('Add a group').click();
    await field('Name').fill('Crest');
    await field('Axis').fill('downstream');
    await field('Its azimuth, °').fill('120');
    for (const id of ['C1', 'C2']) await field(id).check();
    await submit();
    await row('Crest').getByRole('link', { name: 'Compare' }).click();
    await page
      .locator('figcaption', { hasText: /downstream/i })
      .first()
      .waitFor();
    expect(await dam('/stations/C2')).toMatchObject({ group: 'Crest', axis: { azimuth_deg: 120 } });
  });

  it('takes a plan and a time zone', async () => {
    await open('site');
    await button('Add a plan').click();
    const buffer = readFileSync('docs/images/dashboard.png');
    await field('Image').setInputFiles({ name: 'plan.png', mimeType: 'image/png', buffer });
    for (const x of [40, 200])
      await page.locator('.plan-picker img').click({ position: { x, y: 60 } });
    await submit();
    await page.getByLabel('Time zone', { exact: true }).selectOption('Asia/Shanghai');
    await button('Save the time zone').click();
    await page.getByText('Saved.').waitFor();
    expect(await dam('/site')).toMatchObject({
      time_zone: 'Asia/Shanghai',
      plan: { media_type: 'image/png' },
    });
  });

  it("reads a spreadsheet's levels, and tells a chat of the drift that they leave", async () => {
    const receiver = await webhookReceiver();
    onTestFinished(receiver.close);
    const lines = Array.from(
      crest.reservoir.value,
      (levelM, day) => `${dateOf(day)};${levelM.toFixed(2).replace('.', ',')}`,
    );
    const buffer = Buffer.from(['Date;Reservoir level (m)', ...lines].join('\r\n'));
    await open('loads');
    await button('Read a CSV file').click();
    await field('File').setInputFiles({ name: 'levels.csv', mimeType: 'text/csv', buffer });
    await submit();
    await row('Reservoir level').getByText(String(DAYS)).waitFor();

    await open('alarms/channels');
    await button('Add a channel').click();
    await field('Name').fill('Duty');
    await field('Kind').selectOption('webhook');
    await field('Address').fill(receiver.url);
    await field('Format').selectOption('slack');
    await field('Repeat every, min').fill('60');
    await page.locator('dialog form .actions button').first().click();
    await row('Duty').waitFor();
    await page.keyboard.press('Escape');

    await open('alarms/rules');
    await button('Add a rule').click();
    await field('Name').fill('Drift');
    await field('Kind').selectOption('unexplained-movement');
    await field('Station').selectOption('C1');
    await field('Direction').selectOption('along');
    await field('Warning at, mm').fill('3');
    await field('Action to take').fill('Read the pendulums.');
    await submit();
    const { body } = await eventually('the notice', () =>
      receiver.requests.find((one) => one.body.includes('Drift')),
    );
    expect(JSON.parse(body).text).toContain('Read the pendulums.');
    await visit(page, 'alarms');
    await row('Read the pendulums.').waitFor();
    await open('stations/C1');
    await page.locator('figcaption', { hasText: 'Reservoir level' }).first().waitFor();
  });

  it('counts a step as movement until it is called equipment work', async () => {
    const heightMm = async () => (await dam('/stations/MAST')).motion.displacement_mm.up;
    const addStep = async (cause?: string) => {
      await open('stations/MAST');
      await button('Add a step').click();
      await field('Date').fill(dateOf(MAST_DAY));
      if (cause) await field('Cause').selectOption(cause);
      await submit();
      await server.client.settled('dam');
    };
    await addStep();
    expect(await heightMm()).toBeGreaterThan(100);
    await page.getByRole('region', { name: 'Known steps table' }).getByText('Delete').click();
    await submit();
    await addStep('equipment');
    expect(Math.abs(await heightMm())).toBeLessThan(20);
  });

  it('shows what a typo in the table would do, and brings the station back whole', async () => {
    await open('stations');
    await button('Edit as a table').click();
    await field('Station table').fill(
      (await field('Station table').inputValue()).replace('MAST', 'MSAT'),
    );
    await button('Preview the changes').click();
    await page.locator('dialog li', { hasText: 'retired MAST' }).waitFor();
    expect((await dam('/retired-stations')).items).toEqual([]);
    await submit();
    await button('Bring back').click();
    await button('Bring back').waitFor({ state: 'detached' });
    await inRow('MSAT', 'Retire').click();
    await submit();
    expect((await dam('/stations/MAST/steps')).items).toMatchObject([{ source: 'equipment' }]);
  });

  it('renames a station and resets its origin, and the audit log says so', async () => {
    await inRow('C2', 'Edit').click();
    await field('Id').fill('C2-EAST');
    await submit();
    await inRow('C2-EAST', 'Reset origin').click();
    await field('Offsets count from').fill(dateOf(700));
    await submit();
    expect(await dam('/stations/C2-EAST')).toMatchObject({
      group: 'Crest',
      zero_date: expect.stringContaining(dateOf(700)),
    });
    await open('audit');
    await row('C2 → C2-EAST').waitFor();
  });

  it('sets a retention, and makes a key for one network', async () => {
    await open('settings');
    await button('Set the retention').click();
    await field('Logs, days').fill('365');
    await submit();
    await row('Logs').getByText('365').waitFor();
    await visit(page, 'keys');
    await button('New key').click();
    await field('Who or what it is for').fill('Contractor');
    await field('Only these networks').fill('dam');
    await field('Expires').fill('2099-01-01');
    await button('Create').click();
    await page.getByText('It signs in here').waitFor();
    await page.keyboard.press('Escape');
    expect(await row('Contractor').innerText()).toMatch(/dam\s+2099-01-01/);
  });

  it('has pages that fit a phone and break no WCAG rule that axe can check', async () => {
    const own = [
      '',
      'stations',
      'stations/C1',
      'compare',
      'loads',
      'site',
      'audit',
      'live',
      'alarms',
    ];
    expect(
      await flawsOnAPhone(page, ['alarms', 'audit', ...own.map((name) => `networks/dam/${name}`)]),
    ).toEqual([]);
  });
});
