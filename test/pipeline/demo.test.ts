import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { groundshift, rowsOf, scratchFolder } from '@groundshift/testing';

test('the demo says that it is simulated, finds what moved, and is kept for reprocessing', async () => {
  const { path: cwd, remove } = scratchFolder();
  onTestFinished(remove);
  const env = { DATABASE_URL: '', REDIS_URL: '', GROUNDSHIFT_DATA_DIR: '' };
  const { status, stdout } = await groundshift([], { cwd, env });
  expect(status).toBe(0);
  expect(stdout).toContain('WRMS in mm (simulated data)');
  expect(stdout).toMatch(/Alarm.*GD01 has been moving .* down/);
  expect(stdout).toMatch(/Alarm.*GD07 stepped 1[45]\.\d .* east on 2013-04-14/);
  const rows = rowsOf(readFileSync(join(cwd, 'groundshift-demo', 'solutions.csv')));
  expect(
    rows.filter(({ mode, status }) => mode === 'corrected' && status === 'fixed'),
  ).toHaveLength(40);

  const again = await groundshift(['reprocess', 'demo', '--to', '2013-04-02'], { cwd, env });
  expect(again).toMatchObject({ status: 0, stdout: expect.stringContaining('1 of 1 sessions') });
});
