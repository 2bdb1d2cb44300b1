import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  hasProgram,
  hasSharedData,
  networkPath,
  scratchFolder,
  sharedData,
  type TestServer,
} from '@groundshift/testing';
import { testDatabase } from '@groundshift/testing-database';
import { controlsOf, drop, flawsOnAPhone, signIn, visit } from './browser.fixture';
import { serveDashboard } from './served-dashboard.fixture';
import { seedNetwork } from './seeded-network.fixture';

const PARIS = sharedData('networks', 'paris-2018-021');
const ANTEX = sharedData('formats', 'antex', 'igs05.atx');
const MARKUP = '<img src=x onerror=alert(1)>';
const PAGES = [
  '',
  'alarms',
  'alarms/rules',
  'alarms/channels',
  'stations',
  'stations/MLVL',
  'pairs',
  'coverage',
  'residuals',
  'files',
  'sources',
  'processing',
  'settings',
];

// One user's visit, in order: each test goes on from where the one before it stopped.
describe.runIf(hasProgram('chromium') && hasSharedData())('the dashboard in Chromium', () => {
  let database: Awaited<ReturnType<typeof testDatabase>>;
  let server: TestServer;
  let page: Page;

  const { button, row, field, submit } = controlsOf(() => page);
  const paris = (path = '') => server.client.get(networkPath('paris') + path);

  serveDashboard((served) => {
    ({ database, server, page } = served);
  });

  it('refuses a wrong key, and takes the right one', async () => {
    await page.getByLabel('API key').fill('not-a-key');
    await button('Sign in').click();
    expect(await page.getByRole('alert').innerText()).toMatch(/key/i);
    await signIn(page, server.key);
    await page.getByText('No networks yet').waitFor();
  });

  it('creates a network by keyboard alone', async () => {
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await field('Name').waitFor();
    await page.keyboard.type('paris');
    await page.keyboard.press('Enter');
    await page.getByText('This network has no stations yet').waitFor();
    expect((await paris()).session).toBe('24h');
  });

  it('takes the Paris folder by a drop, and shows the monitor’s solution', async () => {
    await drop(page, [PARIS, ANTEX]);
    await page.getByText('Read as the station table: 4 stations.').waitFor();
    await button('Dismiss').waitFor();
    await server.client.settled('paris');
    await row('SOURCE.txt').getByText('refused').waitFor();
    await page.getByRole('link', { name: 'See the results' }).click();
    await row('MLVL').getByText('corrected').waitFor();
    expect(await row('MLVL').innerText()).toContain('fixed');
    expect(await page.locator('.marks .station').count()).toBe(4);

    await row('MLVL').getByRole('link').click();
    await button('Provenance').click();
    await page.getByText('(current)').waitFor();
    const [{ x_m }] = await server.client.series('paris', 'MLVL');
    expect(await page.locator('dialog').innerText()).toContain(x_m.toFixed(4));
    await page.keyboard.press('Escape');
    const displacement = page.locator('section.card', {
      has: page.getByRole('heading', { name: 'Displacement', exact: true }),
    });
    expect(await displacement.locator('.chart canvas').count()).toBe(3);
  });

  it('downloads a series as the API gives it', async () => {
    await button('Download').click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button('CSV').first().click(),
    ]);
    expect(download.suggestedFilename()).toBe('MLVL-corrected.csv');
    expect(readFileSync(await download.path(), 'utf8')).toBe(
      await paris('/stations/MLVL/series?format=csv'),
    );
    await page.keyboard.press('Escape');
  });

  it('asks before a dropped table replaces the stations', async () => {
    const scratch = scratchFolder();
    onTestFinished(scratch.remove);
    writeFileSync(join(scratch.path, 'stations.csv'), 'id,role,x,y,z\nOTHER,monitor,,,\n');
    await drop(page, [join(scratch.path, 'stations.csv')]);
    await button('Replace the table').waitFor();
    expect((await paris('/stations')).items).toHaveLength(4);
  });

  it('shows a station named with HTML as text', async () => {
    await visit(page, 'networks/paris/stations');
    await button('Add a station').click();
    await field('Id').fill(MARKUP);
    await field('Position of the marker').selectOption('geodetic');
    await field('Latitude, °').fill('48.8');
    await field('Longitude, °').fill('2.6');
    await field('Ellipsoidal height, m').fill('100');
    await submit();
    await row(MARKUP).getByRole('link').click();
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    for (const address of ['', 'coverage', 'stations']) {
      await visit(page, `networks/paris/${address}`);
      await row(MARKUP).waitFor();
      if (address === '') await page.locator('.marks text', { hasText: MARKUP }).waitFor();
      expect(await page.locator('img[src=x]').count()).toBe(0);
    }
    await visit(page, 'networks/paris/report');
    const report = page.frameLocator('iframe');
    await report.getByRole('rowheader', { name: MARKUP }).first().waitFor();
    expect(await report.locator('img').count()).toBe(0);
  });

  it('says why a rule is refused, and stores it once it is right', async () => {
    await visit(page, 'networks/paris/alarms/rules');
    await button('Add a rule').click();
    await field('Name').fill('Crest');
    await field('Station').selectOption('MLVL');
    await field('Direction').selectOption('vertical');
    await field('Warning at, mm').fill('20');
    await field('Critical at, mm').fill('10');
    await button('Add').click();
    await page.getByText('must be above the warning threshold').waitFor();
    await field('Critical at, mm').fill('30');
    await submit();
    expect((await paris('/rules')).items).toContainEqual(
      expect.objectContaining({
        name: 'Crest',
        station: 'MLVL',
        direction: 'vertical',
        warning: 20,
        critical: 30,
      }),
    );
  });

  it('changes a setting and follows the reprocessing to its end', async () => {
    await visit(page, 'networks/paris/settings');
    await page.getByLabel('Elevation mask').fill('12');
    await button('Save the settings').click();
    await page.getByText('Saved.').waitFor();
    await visit(page, 'networks/paris/processing');
    await button('Reprocess').click();
    await submit();
    await row('Everything').getByText('done').waitFor();
    const { items } = await paris('/stations/MLVL/solutions/2018-01-21/revisions?mode=corrected');
    expect(items.find(({ current }) => current).provenance.settings.elevation_mask_deg).toBe(12);
  });

  it('leads from an alarm to its station, where it is acknowledged', async () => {
    await seedNetwork(server.client, database.store, {
      name: 'slope',
      monitors: 1,
      days: 400,
      sessionHours: 24,
    });
    await visit(page, '');
    await row('slope')
      .getByText(/M0: sinking 4\d\.\d mm\/yr, moving N/)
      .waitFor();
    await row('slope').getByRole('link').click();
    await page
      .getByRole('region', { name: 'Findings' })
      .getByRole('link', { name: 'M0' })
      .first()
      .click();
    await button('Acknowledge').first().click();
    await field('Note').fill('Crew sent');
    await submit();
    await row('acknowledged').getByRole('button', { name: 'History' }).click();
    await page.locator('dialog').getByText('Crew sent').waitFor();
    await page.keyboard.press('Escape');
  });

  it('zooms a chart by dragging, and keeps the period in the address', async () => {
    const plot = page.locator('.u-over').first();
    await plot.hover();
    await page
      .getByText(/L1 corrected [+−]\d+\.\d ± 2\.0/)
      .first()
      .waitFor();
    const { x, y, width } = await plot.boundingBox();
    await page.mouse.move(x + width / 2, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + (width * 3) / 4, y + 20, { steps: 3 });
    await page.mouse.up();
    await page.waitForURL(/from=/);
    const query = new URLSearchParams(page.url().split('?')[1]);
    const daysBeforeEnd = (name: string) =>
      (Date.UTC(2025, 0, 1) - Date.parse(query.get(name))) / 86_400_000;
    expect(Math.abs(daysBeforeEnd('from') - 200)).toBeLessThan(3);
    expect(Math.abs(daysBeforeEnd('to') - 100)).toBeLessThan(3);
    await page.reload();
    await page
      .getByText(
        new RegExp(`^${query.get('from').slice(0, 10)} to .* (9|10)\\d corrected solutions`),
      )
      .waitFor();
  });

  it('shows the health of a source whose password is refused, and never the password', async () => {
    const caster = createServer((socket) =>
      socket
        .on('error', () => {})
        .once('data', () => socket.end('HTTP/1.1 401 Unauthorized\r\n\r\n')),
    );
    await once(caster.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void caster.close());
    await visit(page, 'networks/paris/sources');
    await button('Add a source').click();
    await field('Name').fill('Roof');
    await field('Host').fill('127.0.0.1');
    await field('Port').fill(String((caster.address() as AddressInfo).port));
    await field('Mountpoint').fill('MLVL0');
    await field('User name').fill('surveyor');
    await field('Password').fill('wrong-password-42');
    await submit();
    await row('Roof').getByText('failing').waitFor();
    expect(await row('Roof').innerText()).toMatch(/password/i);
    await button('Edit').click();
    expect(await field('Password').inputValue()).toBe('');
    await field('Enabled').uncheck();
    await submit();
    await row('Roof').getByText('disabled').waitFor();
    expect((await paris('/sources')).items).toMatchObject([
      { has_password: true, username: 'surveyor' },
    ]);
  });

  it('lists a failed job, and runs it again', async () => {
    await database.store.sql.run(
      `INSERT INTO tasks (network_id, kind, start_time, payload, priority, due_at, run_ids, attempts, error, failed_at)
  SELECT network_id, 'series', 0, jsonb_build_object('seriesId', series.id), 0, now(), '{}', 3, 'The disk was full', now()
  FROM series JOIN networks ON networks.id = network_id WHERE name = 'paris' LIMIT 1`,
      [],
    );
    await visit(page, 'networks/paris/processing');
    await row('The disk was full').getByRole('button', { name: 'Retry' }).click();
    await row('The disk was full').waitFor({ state: 'detached' });
    await server.client.settled('paris');
    expect((await paris('/failed-jobs')).items).toEqual([]);
  });

  it('has pages that fit a phone and break no WCAG rule that axe can check', async () => {
    const addresses = [
      '',
      'keys',
      'networks/slope',
      'networks/slope/stations/M0',
      ...PAGES.map((name) => `networks/paris/${name}`),
    ];
    expect(await flawsOnAPhone(page, addresses)).toEqual([]);
  });

  it('offers a read-only key no change, and signs it out when it is revoked', async () => {
    const { id, key } = await server.client.post('/v1/keys', { role: 'read' });
    await visit(page, '');
    await button('Sign out').click();
    await signIn(page, key);
    await visit(page, 'networks/paris/stations');
    expect(await page.locator('main button:not(thead *)').allInnerTexts()).toEqual(['Download']);
    await server.client.send('DELETE', `/v1/keys/${id}`);
    await page.getByRole('link', { name: 'Pairs' }).click();
    await page.getByLabel('API key').waitFor();
  });

  it('says that its figures are old when the server has stopped', async () => {
    await visit(page, '');
    await signIn(page, server.key);
    await visit(page, 'networks/paris');
    await server.process.stop();
    await page.getByText('The server does not answer. What you see is from').first().waitFor();
    expect(await row('MLVL').isVisible()).toBe(true);
  });
});
