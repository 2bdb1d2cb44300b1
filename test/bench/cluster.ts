/** Reprocessing by separate worker processes of one thread each, with the queues on Redis. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, range, sum } from 'd3-array';
import { Platform } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import { readConfiguration } from '@groundshift/runtime';
import { readStationTable, type Station } from '@groundshift/stations';
import { eventually } from '../support/api-client';
import type { Child } from '../support/child-process';
import { startRedis, WORKERS } from '../support/cluster';
import { hasProgram } from '../support/prerequisites';
import { startCommand } from '../support/server';
import { familyCpuS } from './process-tree';
import { type Network, rounded, type Workspace } from './workspace';

const POLL_MS = 100;
const LOCK_SAMPLE_MS = 20;
const LONGEST_RUN_MS = 900_000;
const ROUNDS = 3;
/** Changes every result, so that each is stored as a new revision, and hardly changes the work. */
const MASK_STEP_DEG = 0.02;

class Reprocessor {
  readonly workers: Child[] = [];
  private readonly operations: Operations;
  private maskDeg = 15;

  constructor(
    private readonly platform: Platform,
    private readonly redisUrl: string,
    private readonly servers: { postgres: number; redis: number },
  ) {
    this.operations = new Operations(platform);
  }

  async addWorker() {
    const env = {
      DATABASE_URL: this.platform.store.url,
      REDIS_URL: this.redisUrl,
      GROUNDSHIFT_THREADS: '1',
      LOG_LEVEL: 'debug',
    };
    const worker = startCommand(['worker', ...WORKERS], env);
    this.workers.push(worker);
    await worker.printed(/worker is ready/);
  }

  /** Stores some of a simulated network's stations as a network of their own. Resolves to its id. */
  async addNetwork(name: string, { files }: Network, table: Station[]) {
    const { networks, stations, files: originals } = this.operations;
    const { id } = await networks.create(await networks.tenantId(), { name });
    await stations.change(id, table);
    const names = ['BRDC', ...table.map((station) => station.id)];
    for (const file of files.filter((one) => names.some((own) => basename(one).startsWith(own))))
      await originals.accept(id, { name: basename(file), chunks: [readFileSync(file)] });
    return id;
  }

  async settled(ids: string[]) {
    const { work } = this.operations;
    for (const id of ids) {
      const isDone = async () => (await work.status(id)).pending === 0 || sleep(POLL_MS, false);
      await eventually('the run', isDone, LONGEST_RUN_MS);
      if ((await work.status(id)).failed > 0) throw new Error('Jobs have failed');
    }
  }

  /** What one more run over some whole networks adds to each counter. */
  async run(ids: string[]) {
    const { networks, work } = this.operations;
    const before = await this.counters();
    const settings = { elevationMaskDeg: (this.maskDeg += MASK_STEP_DEG) };
    for (const id of ids) await networks.change(id, { settings }).then(() => work.reprocess(id));
    const lockedShare = await this.lockedShare(ids, this.settled(ids));
    const after = await this.counters();
    const added = (counter: keyof typeof after) => after[counter] - before[counter];
    return Object.assign(added, { lockedS: lockedShare * added('wallS') });
  }

  /** For how much of the time until `done` somebody holds the networks' locks, all added up. */
  private async lockedShare(ids: string[], done: Promise<void>) {
    const samples = [];
    const ended = done.then(() => true);
    do samples.push((await this.platform.store.networks.lockedAmong(ids)).length);
    while (!(await Promise.race([ended, sleep(LOCK_SAMPLE_MS, false)])));
    return sum(samples) / samples.length;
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
    "under the network's lock": `${rounded((1000 * added.lockedS) / stationDays, 2)} ms`,
    jobs: rounded(added('jobs') / stationDays, 3),
    'new solutions': rounded(added('solutions') / stationDays, 2),
    'write-ahead log, kB': rounded(added('logBytes') / 1000 / stationDays),
  };
}

async function withReprocessor(
  workspace: Workspace,
  work: (reprocessor: Reprocessor) => Promise<void>,
) {
  if (!hasProgram('redis-server')) throw new Error('This needs redis-server');
  const dataDirectory = workspace.newFolder();
  const platform = await Platform.open(readConfiguration({ dataDirectory }, {}));
  const redis = await startRedis();
  const postgres = parseInt(readFileSync(join(dataDirectory, 'postgres/postmaster.pid'), 'utf8'));
  const reprocessor = new Reprocessor(platform, redis.url, { postgres, redis: redis.child.pid });
  try {
    await work(reprocessor);
  } finally {
    await Promise.all(reprocessor.workers.map((worker) => worker.stop()));
    await Promise.all([redis.close(), platform.close()]);
  }
}

const tableOf = ({ folder }: Network) =>
  readStationTable(readFileSync(join(folder, 'stations.csv')), 'stations.csv').stations;

export async function cluster(workspace: Workspace) {
  const network = await workspace.network();
  const table: Record<string, Record<string, unknown>> = {};
  await withReprocessor(workspace, async (reprocessor) => {
    const ids = [await reprocessor.addNetwork('ring', network, tableOf(network))];
    for (const column of ['one worker', 'two workers']) {
      await reprocessor.addWorker();
      // A long run is spent in compiled code, so the first run only warms the workers up.
      await reprocessor.run(ids);
      const figures = figuresOf(await reprocessor.run(ids), network.stationDays);
      for (const [row, value] of Object.entries(figures)) (table[row] ??= {})[column] = value;
    }
  });
  console.log(`\n${network.label}. Below the first row, figures are for one station-day.`);
  console.table(table);
}

/** Whether a network's lock holds two workers back: 500 monitors as one network, and as ten. */
export async function oneNetwork(workspace: Workspace) {
  const network = await workspace.network({ monitors: 500, days: 1 });
  const [references, monitors] = ['reference', 'monitor'].map((role) =>
    tableOf(network).filter((station) => station.role === role),
  );
  await withReprocessor(workspace, async (reprocessor) => {
    await Promise.all([reprocessor.addWorker(), reprocessor.addWorker()]);
    const one = [await reprocessor.addNetwork('all', network, tableOf(network))];
    const ten = [];
    for (const part of range(10)) {
      const own = monitors.filter((_, at) => at % 10 === part);
      ten.push(await reprocessor.addNetwork(`part${part}`, network, [...references, ...own]));
    }
    await reprocessor.settled([...one, ...ten]);
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++)
      rounds.push({ one: await reprocessor.run(one), ten: await reprocessor.run(ten) });
    const shares = rounds.map((round) =>
      rounded((100 * round.ten('wallS')) / round.one('wallS'), 0),
    );
    console.log(
      `\n${network.label}: one network runs at ${median(shares)}% of the rate of ten (${shares.join(', ')})`,
    );
    const { one: ofOne, ten: ofTen } = rounds.at(-1)!;
    console.table({
      one: figuresOf(ofOne, network.monitors),
      ten: figuresOf(ofTen, network.monitors),
    });
  });
}
