import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, onTestFinished, test } from 'vitest';
import { hasProgram, startCommand } from '@groundshift/testing';
import { launchBrowser, openTab, signIn, visit } from '../dashboard/browser.fixture';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

test.runIf(hasProgram('chromium'))(
  '`demo --live` lets a monitor slide, and the open page shows its alarm without a reload',
  { timeout: 600_000 },
  async () => {
    const demo = startCommand(['demo', '--live', '--port', '0'], {});
    const browser = await launchBrowser();
    onTestFinished(() => Promise.all([browser.close(), demo.stop()]).then(() => undefined));
    const [, url, address, key] = await demo.printed(
      /Watch it at (\S+)\/#\/(\S+) with the key (\S+)/,
    );
    const { page, faults } = await openTab(browser, url);
    page.setDefaultTimeout(400_000);
    await signIn(page, key);
    await visit(page, `${address}/GD07`);
    await page.getByText('following').waitFor();
    await page.locator('tbody tr', { hasText: 'GD07' }).getByText('fixed').waitFor();
    await page.getByRole('img', { name: 'East offset by epoch' }).waitFor();

    await page
      .getByRole('alert')
      .getByText(/GD07 moved suddenly/)
      .first()
      .waitFor();
    await demo.printed(/Alarm \(\w+\): GD07 moved suddenly/);
    await page.getByRole('heading', { name: 'Active alarms' }).waitFor();
    if (process.env.SCREENSHOT)
      await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
    expect(
      await page.evaluate(
        `${AXE}; axe.run().then(({ violations }) => violations.map(({ id }) => id))`,
      ),
    ).toEqual([]);
    expect(faults).toEqual([]);
    // The page's event stream is still open, and must not keep the server from stopping.
    expect(await demo.stop('SIGINT')).toBe(0);
  },
);
