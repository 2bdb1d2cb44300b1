import { expect, test } from 'vitest';
import { HOUR_S } from '@groundshift/geodesy';
import { buildResidualProduct, raiseMask } from '@groundshift/mixed-mode';
import { ringScenario } from '@groundshift/simulation';
import { DEFAULT_SOLVER_SETTINGS as settings } from '@groundshift/solutions';
import { simulatedNetwork } from './network.fixture';

test('a product whose mask is raised has the rows and the phases of one that was built with that mask', () => {
  const network = simulatedNetwork(ringScenario({ references: 3, monitors: 1 }));
  const [session] = network.sessions(2 * HOUR_S);
  const references = network.stations
    .filter(({ role }) => role === 'reference')
    .map(({ id }) => network.data(id, session));
  const productAt = (elevationMaskDeg: number) =>
    buildResidualProduct({
      session,
      references,
      orbits: network.orbits(session),
      settings: { ...settings, elevationMaskDeg },
      monitorGrids: [],
    }).product;
  const [low, usual] = [7, settings.elevationMaskDeg].map(productAt);
  const raised = raiseMask(low, settings);
  expect(low.master.first.phaseM.length).toBeGreaterThan(1.1 * usual.master.first.phaseM.length);
  expect(raised.layout.passes).toEqual(usual.layout.passes);
  expect([...raised.master.first.phaseM]).toEqual(
    [...usual.master.first.phaseM].map((valueM) =>
      Number.isNaN(valueM) ? NaN : expect.closeTo(valueM, 4),
    ),
  );
});
