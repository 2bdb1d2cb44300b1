/** The share of one core, and the memory, that decoding 200 simulated streams at 1 Hz takes. */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { ReceiverLogDecoder, RtcmEncoder } from '@groundshift/receiver-logs';
import { nanshaScenario, Simulation } from '@groundshift/simulation';

const STREAMS = 200;
const MINUTES = 5;
const MINUTE_S = 60;

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

const simulation = new Simulation(nanshaScenario({ systems: ['G', 'E', 'C', 'J'], intervalS: 1 }));
const { start } = simulation.span;
const observations = simulation.observe('GD05', { start, end: start + MINUTES * MINUTE_S });
const epochs = [...new RtcmEncoder().epochs(observations)];
const decoders = Array.from({ length: STREAMS }, () => new ReceiverLogDecoder());

console.log(`${observations.tracks.length} signals in ${epochs[0].bytes.length} bytes of MSM7`);
console.table(
  Array.from({ length: MINUTES }, () => {
    const before = process.cpuUsage();
    for (const { time, bytes } of epochs.splice(0, MINUTE_S)) {
      for (const decoder of decoders) {
        decoder.setApproximateTime(time);
        decoder.push(bytes);
      }
    }
    const pieces = decoders.flatMap((decoder) => decoder.take().pieces);
    const { user, system } = process.cpuUsage(before);
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return {
      epochs: pieces.reduce((count, piece) => count + piece.observations.epochS.length, 0),
      'of a core, %': Number(((user + system) / 1e4 / MINUTE_S).toFixed(2)),
      'live memory, MB': Math.round((heapUsed + arrayBuffers) / 1e6),
    };
  }),
);
