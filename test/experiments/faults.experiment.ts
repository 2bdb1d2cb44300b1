// npm run experiment -- faults [SEED] [postgres|redis]
// Kills every part of a cluster while it works, on both queue backends, and counts the damage.
import { simulatedFolder } from '@groundshift/testing';
import { availableBackends, startCluster, WORKERS } from '@groundshift/testing-cluster';
import { faultRun } from '../service/fault-run';

const ROUNDS = 3;
const seed = Number(process.argv[2] ?? 1);
const backends = availableBackends().filter((backend) => (process.argv[3] ?? backend) === backend);

const data = await simulatedFolder('--references 4 --monitors 10 --days 21');
try {
  for (const backend of backends) {
    const cluster = await startCluster({ backend, env: { GROUNDSHIFT_LEASE_SECONDS: '5' } });
    const parts = [...WORKERS, 'api', 'postgres', ...(cluster.redis ? ['redis'] : [])];
    const victims = Array.from({ length: ROUNDS }, () => parts).flat();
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
