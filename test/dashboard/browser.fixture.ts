import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { findProgram } from '@groundshift/testing';
import { chromium, type Browser, type Page } from 'playwright-core';

/** Long, so that it catches a hang and never judges speed. */
const PATIENCE_MS = 100_000;

export const DESKTOP = { width: 1360, height: 860 };
export const PHONE = { width: 375, height: 740 };

export function launchBrowser() {
  return chromium.launch({
    executablePath: findProgram('chromium'),
    args: ['--disable-gpu', '--disable-quic'],
  });
}

/** A tab of its own, which notes script errors, refusals by the content policy, and requests to other hosts. */
export async function openTab(browser: Browser, url: string, viewport = DESKTOP) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(PATIENCE_MS);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) faults.push(message.text());
  });
  page.on('request', (request) => {
    if (/^http/.test(request.url()) && !request.url().startsWith(url)) faults.push(request.url());
  });
  await page.goto(url);
  return { page, faults };
}

export async function signIn(page: Page, key: string) {
  await page.getByLabel('API key').fill(key);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Networks' }).waitFor();
}

/** Opens a page by its address below `#/`, and waits until all its parts have loaded and been drawn. */
export async function visit(page: Page, address: string) {
  await page.evaluate(`new Promise((done) => {
    location.hash = ${JSON.stringify(`#/${address}`)};
    let calmFrames = 0;
    const check = () => {
      calmFrames = document.querySelector('.loading') ? 0 : calmFrames + 1;
      if (calmFrames > 2) done();
      else requestAnimationFrame(check);
    };
    check();
  })`);
}

/** Finds things on a page as a user does, by their words. */
export function controlsOf(page: () => Page) {
  return {
    button: (name: string) => page().getByRole('button', { name, exact: true }),
    row: (text: string) => page().locator('tbody tr', { hasText: text }).first(),
    field: (label: string) => page().locator('dialog').getByLabel(label, { exact: true }),
    async submit() {
      await page().locator('dialog form .actions button').first().click();
      await page().locator('dialog').waitFor({ state: 'detached' });
    },
  };
}

/** Errors that pages show, WCAG rules that axe finds them to break, and those that are wider than the screen. */
export async function flawsOnAPhone(page: Page, addresses: string[]) {
  await page.setViewportSize(PHONE);
  await page.evaluate(
    readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'),
  );
  const found = [];
  for (const address of addresses) {
    await visit(page, address);
    const problems = await page.evaluate(`axe
      .run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21aa'], resultTypes: ['violations'] })
      .then(({ violations }) => [
        ...violations.map(({ id, nodes }) => id + ': ' + nodes[0].html),
        ...[...document.querySelectorAll('[role=alert]:not(.banner)')].map((alert) => alert.innerText),
        ...(document.documentElement.scrollWidth > innerWidth ? ['wider than the screen'] : []),
      ])`);
    found.push(...(problems as string[]).map((problem) => `${address}: ${problem}`));
  }
  await page.setViewportSize(DESKTOP);
  return found;
}

/** Drags files or folders from the desktop onto the page, as the browser's own input events. */
export async function drop(page: Page, files: string[]) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  }
  await session.detach();
}
