import { expect, test } from 'vitest';
import { withoutCredentials } from './secret-urls';

test.each([
  [
    'https://example.org/hooks/dam-monitoring-alarms-north',
    'https://example.org/hooks/dam-monitoring-alarms-north',
  ],
  ['https://duty:p%40ss@example.org:8443/hook', 'https://duty:***@example.org:8443/hook'],
  ['https://token@example.org/', 'https://***@example.org/'],
  ['https://example.org/hook?sig=abc&v=1&bare', 'https://example.org/hook?sig=***&v=***&***'],
  [
    'https://example.org/services/T01/B02/aB3dE6gH9jK2mN5pQ8sT1vW4',
    'https://example.org/services/T01/B02/***',
  ],
  [
    'https://example.org/{yyyy}/BRDC00IGS_R_{yyyy}{ddd}0000_01D_MN.rnx.gz',
    'https://example.org/{yyyy}/BRDC00IGS_R_{yyyy}{ddd}0000_01D_MN.rnx.gz',
  ],
  ['https://example.org/get?day={ddd}&token=abc', 'https://example.org/get?day={ddd}&token=***'],
])('%s is shown as %s', (url, shown) => {
  expect([withoutCredentials(url), withoutCredentials(shown)]).toEqual([shown, shown]);
});
