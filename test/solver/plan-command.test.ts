import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { writeStationTable } from '@groundshift/stations';
import { groundshift, scratchFolder } from '@groundshift/testing';

const scratch = scratchFolder();
afterAll(scratch.remove);
const table = join(scratch.path, 'stations.csv');
const simulation = new Simulation(nanshaScenario());
const stations = simulation.stations.map((one) => ({
  ...one,
  position: simulation.truePosition(one.id, simulation.span),
}));
writeFileSync(table, writeStationTable(stations));

test.each([
  ['GD05,GD03,GD08', { GD01: [2.1199, -0.9271, 5.35], GD07: [0.2223, 0.6498, 0.47] }],
  ['GD08,GD03,GD10', { GD01: [1.8172, -0.1808, 3.33], GD07: [0.423, 0.1199, 0.19] }],
])("plan gives the paper's Table 1 for %s", async (references, published) => {
  const { status, stdout } = await groundshift([
    'plan',
    '--stations',
    table,
    '--references',
    references,
    '--json',
  ]);
  expect(status).toBe(0);
  const summary = JSON.parse(stdout);
  const [, first, second] = references.split(',');
  for (const [id, [alpha1, alpha2, squares]] of Object.entries(published)) {
    const { weights, alpha_squares, inside } = summary.stations.find(
      (one: { id: string }) => one.id === id,
    );
    expect(weights[first]).toBeCloseTo(alpha1, 2);
    expect(weights[second]).toBeCloseTo(alpha2, 2);
    expect(Math.abs(alpha_squares - squares)).toBeLessThan(0.01);
    expect(inside).toBe(id === 'GD07');
  }
  expect(summary.warnings).toMatchObject([{ code: 'extrapolation', station: 'GD01' }]);
});

test('plan names a monitor that has no position, and a reference that does not exist', async () => {
  const partial = join(scratch.path, 'partial.csv');
  writeFileSync(
    partial,
    writeStationTable(
      stations.map((one) => (one.id === 'GD01' ? { ...one, position: undefined } : one)),
    ),
  );
  expect(await groundshift(['plan', '--stations', partial])).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/GD07.*inside/),
    stderr: expect.stringContaining('GD01 has no position'),
  });
  expect(
    await groundshift(['plan', '--stations', table, '--references', 'GD05,GD03,XX']),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('XX is not a reference'),
  });
});
