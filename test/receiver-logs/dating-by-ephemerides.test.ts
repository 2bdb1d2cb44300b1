import { expect, test } from 'vitest';
import { gpsTimeOf, HOUR_S } from '@groundshift/geodesy';
import { ReceiverLogDecoder, RtcmEncoder } from '@groundshift/receiver-logs';
import { ringScenario, Simulation } from '@groundshift/simulation';

test("a replayed log that begins with a day's ephemerides is dated by those of its own hour", () => {
  const simulation = new Simulation(ringScenario({ references: 3, monitors: 1 }));
  const start = simulation.span.start + 2 * HOUR_S;
  const encoder = new RtcmEncoder();
  const { ephemerides } = simulation.broadcastOrbits(simulation.span);
  const epochs = encoder.epochs(simulation.observe('M001', { start, end: start + 301 }));
  const decoder = new ReceiverLogDecoder();
  decoder.setApproximateTime(gpsTimeOf(2026, 12, 20));
  for (const ephemeris of ephemerides) decoder.push(encoder.ephemeris(ephemeris));
  for (const { bytes } of epochs) decoder.push(bytes);
  expect(decoder.latestEpoch).toBe(start + 300);
});
