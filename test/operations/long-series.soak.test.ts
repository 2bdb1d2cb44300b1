import { expect, onTestFinished, test } from 'vitest';
import { ruleSchema } from '@groundshift/alarms';
import { Platform, startServices } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import { renderReport } from '@groundshift/report';
import { throwawayConfiguration } from '@groundshift/runtime';
import { StatisticsModule } from '@groundshift/statistics';
import { eventually } from '@groundshift/testing';
import { addSolution, fillSeries } from './long-series.fixture';

/** Four months, which spares three solutions out of four their analysis. */
const HOURS = 2900;

test('a long series is analysed again when that is due, or at once for news, and its report is thinned', async () => {
  const platform = await Platform.open({ ...throwawayConfiguration(), threads: 1 });
  const { stop } = await startServices(platform, [StatisticsModule]);
  onTestFinished(() => stop().then(() => platform.close()));
  const { store } = platform;
  const { networks, stations, alarms, results } = new Operations(platform);
  const { id } = await networks.create(await networks.tenantId(), {
    name: 'long',
    sessionHours: 1,
  });
  const [{ seriesId }] = (
    await stations.put(id, [{ id: 'A', role: 'monitor', antennaHistory: [] }])
  ).stations;
  await fillSeries(store, seriesId, HOURS);
  await alarms.addRule(
    id,
    ruleSchema.parse({ kind: 'displacement', name: 'Sinking', direction: 'vertical', warning: 20 }),
  );
  let hour = HOURS;
  /** How many solutions the stored analysis is behind after each new one. */
  const arrearsAfter = async (heightsMm: number[]) => {
    const arrears = [];
    for (const upMm of heightsMm) {
      await addSolution(store, id, seriesId, hour++, upMm);
      await eventually('the statistics', async () =>
        (await store.dispatch.counts(id)).every(({ kind }) => kind !== 'series'),
      );
      arrears.push(hour - (await store.analyses.of([seriesId])).get(seriesId)!.analysis.solutions);
    }
    return arrears;
  };

  // The first analyses also settle the origin.
  for (const wanted of [1, 0]) while ((await arrearsAfter([0]))[0] !== wanted);
  expect(await arrearsAfter([1, -1, 0, 1, -1])).toEqual([1, 2, 3, 0, 1]);
  expect(await arrearsAfter([-40, -41, -39])).toEqual([0, 0, 0]);
  expect((await store.alarms.list(id)).map(({ ruleName }) => ruleName)).toContain('Sinking');

  const [whole, thinned] = await Promise.all(
    [Infinity, 500].map((most) => results.reportData(id, undefined, most)),
  );
  const [all, kept] = [whole, thinned].map(({ stations: [{ solutions }] }) =>
    solutions.map(({ offsetMm }) => offsetMm!.up),
  );
  expect(kept.length).toBeLessThanOrEqual(500);
  expect([Math.min(...kept), Math.max(...kept), kept.at(-1)]).toEqual([
    Math.min(...all),
    Math.max(...all),
    all.at(-1),
  ]);
  expect(thinned.stations[0].wrmsMm).toEqual(whole.stations[0].wrmsMm);
  expect(renderReport(thinned)).toContain(`${hour} of ${hour} corrected solutions fixed`);
});
