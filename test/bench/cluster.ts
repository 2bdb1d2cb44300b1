/** Reprocessing by separate worker processes of one thread each, with the queues on Redis. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from 'd3-array';
import { Platform } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import { readConfiguration } from '@groundshift/runtime';
import { eventually } from '../support/api-client';
import type { Child } from '../support/child-process';
import { startRedis, WORKERS } from '../support/cluster';
import { hasProgram } from '../support/prerequisites';
import { startCommand } from '../support/server';
import { familyCpuS } from './process-tree';
import { rounded, type Workspace } from './workspace';

const NAME = 'ring';
/** Changes every result, so that each is stored as a new revision, and hardly changes the work. */
const MASK_STEP_DEG = 0.02;

class Reprocessor {
  readonly workers: Child[] = [];
  private readonly operations: Operations;
  private maskDeg = 15;

  constructor(
    private readonly platform: Platform,
    private readonly servers: { postgres: number; redis: number },
  ) {
    this.operations = new Operations(platform);
  }

  /** What one more run over the whole network adds to each counter. */
  async run() {
    const { networks, work } = this.operations;
    const { id } = (await networks.find(await networks.tenantId(), NAME))!;
    const before = await this.counters();
    await networks.change(id, { settings: { elevationMaskDeg: (this.maskDeg += MASK_STEP_DEG) } });
    await work.reprocess(id);
    await eventually('the run', async () => (await work.status(id)).pending === 0);
    const after = await this.counters();
    if ((await work.status(id)).failed > 0) throw new Error('Jobs have failed');
    return (counter: keyof typeof after) => after[counter] - before[counter];
  }

  private async counters() {
    const [stored] = await this.platform.store.sql.rows<{ solutions: number; logBytes: number }>(
      `SELECT count(*)::int AS solutions, (pg_current_wal_lsn() - '0/0')::float8 AS "logBytes"
       FROM solutions`,
    );
    return {
      ...stored,
      wallS: performance.now() / 1000,
      workersS: sum(this.workers, ({ pid }) => familyCpuS(pid)),
      postgresS: familyCpuS(this.servers.postgres),
      redisS: familyCpuS(this.servers.redis),
      jobs: sum(this.workers, ({ stderr }) => stderr.split('"Job done"').length - 1),
    };
  }
}

function figuresOf(added: Awaited<ReturnType<Reprocessor['run']>>, stationDays: number) {
  const cpuS = added('workersS') + added('postgresS') + added('redisS');
  const share = (seconds: number) =>
    `${rounded((1000 * seconds) / stationDays, 2)} ms, ${rounded((100 * seconds) / cpuS)}%`;
  return {
    'station-days a second': rounded(stationDays / added('wallS')),
    'CPU of the workers': share(added('workersS')),
    'CPU of PostgreSQL': share(added('postgresS')),
    'CPU of Redis': share(added('redisS')),
    jobs: rounded(added('jobs') / stationDays, 3),
    'new solutions': rounded(added('solutions') / stationDays, 2),
    'write-ahead log, kB': rounded(added('logBytes') / 1000 / stationDays),
  };
}

export async function cluster(workspace: Workspace) {
  if (!hasProgram('redis-server')) throw new Error('This needs redis-server');
  const network = await workspace.network();
  const dataDirectory = workspace.newFolder();
  await workspace.process(network, ['--network', NAME, '--data-dir', dataDirectory]);
  const platform = await Platform.open(readConfiguration({ dataDirectory }, {}));
  const redis = await startRedis();
  const postgres = parseInt(readFileSync(join(dataDirectory, 'postgres/postmaster.pid'), 'utf8'));
  const reprocessor = new Reprocessor(platform, { postgres, redis: redis.child.pid });
  const env = {
    DATABASE_URL: platform.store.url,
    REDIS_URL: redis.url,
    GROUNDSHIFT_THREADS: '1',
    LOG_LEVEL: 'debug',
  };
  const table: Record<string, Record<string, unknown>> = {};
  try {
    for (const column of ['one worker', 'two workers']) {
      const worker = startCommand(['worker', ...WORKERS], env);
      reprocessor.workers.push(worker);
      await worker.printed(/worker is ready/);
      // A long run is spent in compiled code, so the first run only warms the workers up.
      await reprocessor.run();
      const figures = figuresOf(await reprocessor.run(), network.stationDays);
      for (const [row, value] of Object.entries(figures)) (table[row] ??= {})[column] = value;
    }
  } finally {
    await Promise.all(reprocessor.workers.map((worker) => worker.stop()));
    await Promise.all([redis.close(), platform.close()]);
  }
  console.log(`\n${network.label}. Below the first row, figures are for one station-day.`);
  console.table(table);
}
