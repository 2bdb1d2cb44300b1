// npm run experiment -- faults [--backend NAME] [--monitors N] [--interval S] [--rounds N] [--seed N]
// Kills every part of a cluster while it works, on both queue backends, and counts the damage.
import { parseArgs } from 'node:util';
import { simulatedFolder } from '@groundshift/testing';
import { availableBackends, startCluster, WORKERS } from '@groundshift/testing-cluster';
import { faultRun } from '../service/fault-run';

const { values } = parseArgs({
  options: {
    backend: { type: 'string' },
    monitors: { type: 'string', default: '10' },
    interval: { type: 'string', default: '30' },
    rounds: { type: 'string', default: '3' },
    seed: { type: 'string', default: '1' },
  },
});
const { monitors, interval, rounds } = values;
const seed = Number(values.seed);
const backends = availableBackends().filter((backend) => (values.backend ?? backend) === backend);
if (backends.length === 0) throw new Error(`There is no backend ${values.backend} here`);

const data = await simulatedFolder(
  `--references 4 --monitors ${monitors} --days 21 --interval ${interval}`,
);
try {
  for (const backend of backends) {
    const cluster = await startCluster({ backend, env: { GROUNDSHIFT_LEASE_SECONDS: '5' } });
    const parts = [...WORKERS, 'api', 'postgres', ...(cluster.redis ? ['redis'] : [])];
    const victims = Array.from({ length: Number(rounds) }, () => parts).flat();
    const run = await faultRun(cluster, { ...data, victims, seed }).finally(cluster.close);
    const atWork = run.faults.filter((fault) => fault.atWork).length;
    console.log(
      `Queues in ${backend}, seed ${seed}: ${run.stationDays} simulated station-days, ` +
        `${run.solutions} solutions (${run.fixed} fixed), ${run.faults.length} faults ` +
        `(${atWork} during work), ${run.refusals.length} uploads sent again`,
    );
    console.table(run.damage);
    if (Object.values(run.damage).some((count) => count !== 0)) process.exitCode = 1;
  }
} finally {
  data.remove();
}
