// npm run experiment -- faults [--backend NAME] [--faults N] [--lease S] [--seed N] [--logs DIR]
// Kills and freezes every part of a cluster while it works, cuts its connections and fills its disk, on both
// queue backends. It counts the damage, and times the work of another network. Filling the disk needs root.
import { mkdirSync, writeFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { max, median, rollups } from 'd3-array';
import { simulatedFolder, smallDisk } from '@groundshift/testing';
import {
  ALL_WORKERS,
  availableBackends,
  startCluster,
  type TestCluster,
  WORKERS,
} from '@groundshift/testing-cluster';
import { faultRun } from '../service/fault-run';

const MOST_LEASES_OF_DELAY = 3;
const STATIONS = 5;
const DISK_MB = 500;

const { values } = parseArgs({
  options: {
    backend: { type: 'string' },
    faults: { type: 'string', default: '150' },
    lease: { type: 'string', default: '5' },
    seed: { type: 'string', default: '1' },
    logs: { type: 'string', default: 'groundshift-stalls' },
  },
});
const [count, leaseS, seed] = [values.faults, values.lease, values.seed].map(Number);
const backends = availableBackends().filter((backend) => (values.backend ?? backend) === backend);
if (backends.length === 0) throw new Error(`There is no backend ${values.backend} here`);

function keepLogs({ members }: TestCluster, name: string) {
  const folder = join(values.logs, name);
  mkdirSync(folder, { recursive: true });
  members.forEach(({ name, process }) =>
    writeFileSync(join(folder, `${name}.log`), process.stderr),
  );
  console.log(`The logs are in ${folder}`);
}

const data = await simulatedFolder(
  `--references 3 --monitors 2 --days ${Math.ceil(count / STATIONS)} --interval 60`,
);
try {
  for (const backend of backends) {
    const disk = smallDisk(DISK_MB);
    if (!disk) console.log('No disk is filled, since this user may not mount one.');
    const env = { GROUNDSHIFT_LEASE_SECONDS: leaseS };
    const cluster = await startCluster({
      backend,
      env,
      workers: [...WORKERS, ALL_WORKERS],
      folder: disk?.path,
    });
    const kinds = [
      ...WORKERS.flatMap((worker) => [worker, `freeze:${worker}`]),
      ...['api', 'postgres', 'freeze:postgres', 'sever:postgres'],
      ...(disk ? ['disk'] : []),
      ...(cluster.redis ? ['redis', 'sever:redis'] : []),
    ];
    const victims = Array.from({ length: count }, (_, index) => kinds[index % kinds.length]);
    const delays: { fault: string; leases: number; load: number }[] = [];
    const onDelay = (delayS: number, fault: string) => {
      delays.push({ fault, leases: delayS / leaseS, load: loadavg()[0] });
      console.error(
        `${delays.length} ${fault}: ${delayS.toFixed(1)} s, load ${loadavg()[0].toFixed(1)}`,
      );
      if (delayS > MOST_LEASES_OF_DELAY * leaseS) keepLogs(cluster, `${backend}-${delays.length}`);
    };
    const run = await faultRun(cluster, { ...data, victims, seed, disk, bystander: { onDelay } })
      .catch((error) => {
        keepLogs(cluster, `${backend}-end`);
        throw error;
      })
      .finally(() => cluster.close().finally(disk?.remove));
    const atWork = run.faults.filter((fault) => fault.atWork).length;
    console.log(
      `Queues in ${backend}, seed ${seed}: ${run.stationDays} simulated station-days, ` +
        `${run.solutions} solutions (${run.fixed} fixed), ${run.faults.length} faults ` +
        `(${atWork} during work), ${run.refusals.length} uploads sent again, ` +
        `median load ${median(delays, ({ load }) => load)?.toFixed(1)}`,
    );
    const longest = (own: typeof delays) => ({
      faults: own.length,
      'longest delay, leases': +max(own, ({ leases }) => leases).toFixed(1),
    });
    console.table(Object.fromEntries(rollups(delays, longest, ({ fault }) => fault).sort()));
    const damage = {
      ...run.damage,
      stalls: delays.filter(({ leases }) => leases > MOST_LEASES_OF_DELAY).length,
    };
    console.table(damage);
    if (Object.values(damage).some((found) => found !== 0)) process.exitCode = 1;
  }
} finally {
  data.remove();
}
