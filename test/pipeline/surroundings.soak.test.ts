import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { RinexObservationWriter } from '@groundshift/formats';
import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { sliceObservations } from '@groundshift/observations';
import { hasSharedData, type Row, sharedData } from '@groundshift/testing';
import { realNetwork } from '../solver/network.fixture';
import { startPipeline, tableIn, type TestFile, type TestPipeline } from './pipeline.fixture';

const MILAN = ['networks', 'milan-ublox-2013-095'];

describe.runIf(hasSharedData())('a receiver that sends a quarter of each hour', () => {
  let pipeline: TestPipeline;
  let spells: TestFile[];
  beforeAll(async () => {
    pipeline = await startPipeline();
    const network = await realNetwork(MILAN[1]);
    const [day] = network.sessions(DAY_S);
    const { observations } = network.data('UBLX', day);
    spells = [12, 13, 14, 15].map((hour) => {
      const start = day.start + hour * HOUR_S;
      const piece = {
        header: { markerName: 'UBLX' },
        observations: sliceObservations(observations, { start, end: start + 900 }),
      };
      return [
        `UBLX-${hour}.rnx`,
        Buffer.concat(
          [...new RinexObservationWriter().write(piece)].map((chunk) => Buffer.from(chunk)),
        ),
      ];
    });
  });
  afterAll(() => pipeline.close());

  const essentials = (rows: Row[]) =>
    rows
      .filter(({ station, mode }) => station === 'UBLX' && mode === 'direct')
      .map(({ start, status, x_m, y_m, z_m, note }) => ({ start, status, x_m, y_m, z_m, note }));

  async function withReference() {
    const network = await pipeline.network({ sessionHours: 1 }, tableIn(sharedData(...MILAN)));
    await network.solve(['MILA0950.13o', 'brdc0950.13n'].map((name) => sharedData(...MILAN, name)));
    return network;
  }

  test('is fixed with the help of its other spells, in whatever order they come and go', async () => {
    const together = essentials(await (await withReference()).solve(spells));
    expect(together).toMatchObject(
      Array(4).fill({ status: 'fixed', note: expect.stringContaining('data around') }),
    );

    const network = await withReference();
    const alone = essentials(await network.solve([spells[2]]));
    expect(alone[0].status).not.toBe('fixed');
    const others = [];
    for (const at of [0, 3, 1]) {
      others.push(...(await network.add([spells[at]])));
      await network.settled();
    }
    expect(essentials(await network.rows())).toEqual(together);

    for (const { id } of others) await pipeline.operations.files.delete(network.id, id);
    expect(essentials(await network.rows())).toEqual(alone);
  });
});
