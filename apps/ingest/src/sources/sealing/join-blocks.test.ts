import { expect, test } from 'vitest';
import { encodeEpochBlock, type StationHeader } from '@groundshift/observations';
import { ringScenario, Simulation } from '@groundshift/simulation';
import { joinBlocks } from './join-blocks';

test('an antenna that is named late holds from the start, and another begins a new block', () => {
  const simulation = new Simulation(
    ringScenario({ references: 0, monitors: 1 }, { faults: { gapsPerDay: 0 } }),
  );
  const spans = simulation.sessions(300);
  const headers: StationHeader[] = [{}, { antennaType: 'OLD' }, {}, { antennaType: 'NEW' }];
  const pieces = headers.map((header, at) => ({
    header,
    bytes: encodeEpochBlock(simulation.observe('M001', spans[at])),
  }));
  expect(joinBlocks(pieces)).toMatchObject([
    { header: { antennaType: 'OLD' }, first: spans[0].start, epochs: 30 },
    { header: { antennaType: 'NEW' }, first: spans[3].start, epochs: 10 },
  ]);
});
