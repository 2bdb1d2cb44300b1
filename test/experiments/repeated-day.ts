import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { RinexObservationWriter } from '@groundshift/formats';
import { DAY_S } from '@groundshift/geodesy';
import type { ObservationPiece } from '@groundshift/observations';
import { nanshaScenario, Simulation } from '@groundshift/simulation';

export function simulatedDay(systems: ('G' | 'E' | 'C' | 'J')[]) {
  const simulation = new Simulation(nanshaScenario({ systems, faults: { gapsPerDay: 0 } }));
  return simulation.pieces('GD05', simulation.span)[0];
}

/** Repeats a day at 30 s under new tags, which is far quicker than simulating a faster rate. */
export async function writeDay(
  folder: string,
  { header, observations }: ObservationPiece,
  intervalS: number,
  version?: '2.11',
) {
  const path = join(folder, `${version ?? '3.04'}-${intervalS}.rnx`);
  const writer = new RinexObservationWriter({ version });
  const spanS = observations.epochS.length * intervalS;
  function* chunks() {
    for (let startS = 0; startS < DAY_S; startS += spanS) {
      const epochS = observations.epochS.map((_, epoch) => startS + epoch * intervalS);
      yield* writer.write({ header, observations: { ...observations, epochS } });
    }
  }
  await pipeline(chunks, createWriteStream(path));
  return path;
}
