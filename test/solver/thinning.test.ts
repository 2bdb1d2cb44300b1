import { expect, test } from 'vitest';
import { HOUR_S } from '@groundshift/geodesy';
import { networkEpochs, referenceWindow } from '@groundshift/mixed-mode';
import { sessionBlocks } from '@groundshift/observations';
import { nanshaScenario } from '@groundshift/simulation';
import { type StationData, unpackStation, unpackTags } from '@groundshift/stations';
import { changeStations, simulatedNetwork, solveSession } from './network.fixture';

const BLOCK_S = 600;

test('thinning fast data block by block changes no solution', () => {
  const faults = { slipsPerDay: 20, unflaggedShare: 0 };
  const network = simulatedNetwork(nanshaScenario({ intervalS: 5, faults }));
  const [session] = network.sessions(HOUR_S);
  const window = referenceWindow(session);
  const packed = ({ observations, ...station }: StationData) => ({
    ...station,
    blocks: sessionBlocks({ header: {}, observations }, BLOCK_S).map(({ bytes }) => bytes),
  });
  const tags = unpackTags(packed(network.data('GD05', window)), window);
  const solveAt = (epochs: number[]) =>
    solveSession(
      changeStations(network, (one) => unpackStation(packed(one), window, new Set(epochs))),
      session,
    );
  const every = Array.from(tags.epochS, (tagS) => Math.round(tags.origin + tagS));
  const used = networkEpochs([tags], window, []);
  expect(used.length).toBeLessThan(0.6 * every.length);

  const [whole, thinned] = [solveAt(every), solveAt(used)];
  expect(whole.solution('GD07', 'corrected').status).toBe('fixed');
  expect(thinned.results).toEqual(whole.results);
  expect(thinned.references).toEqual(whole.references);
});
