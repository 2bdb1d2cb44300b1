import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { type ServiceName, settingsOf } from '@groundshift/jobs';
import { Store } from '@groundshift/store';
import { eventually, networkPath } from '@groundshift/testing';
import { type TestCluster, WORKERS } from '@groundshift/testing-cluster';

const CALM = networkPath('calm');
const STORMY = networkPath('stormy');
const BYSTANDER = networkPath('bystander');
const POLL_MS = 25;
/** A fault waits this long for its victim to be at work, and then comes anyway. */
const LONGEST_AMBUSH_MS = 15_000;
/** Where there are hundreds of faults, and the victim is not the only worker of its service. */
const SHORT_AMBUSH_MS = 1500;
/** About the length of a job, so that a fault can fall anywhere in one. */
const LATEST_IN_JOB_MS = 60;
/** Hundreds of station-days on a slow machine. */
const LONGEST_BACKLOG_MS = 900_000;

export interface FaultRunSettings {
  table: string;
  /** Simulated daily files. */
  files: string[];
  /**
   * One for each fault. They strike in a random order. A service, `api` or `postgres` is killed, and `redis`
   * emptied. `freeze:` before a service or `postgres` stops it for a while, and `sever:` before `postgres`
   * or `redis` cuts its connections without closing them. `disk` fills that of the database.
   */
  victims: string[];
  seed: number;
  disk?: { fill(): void; free(): void };
  /**
   * Gives another network work for every service at each fault, and times it. A frozen worker stays so
   * until that is done, so the cluster needs a second worker of each service.
   */
  bystander?: { onDelay(delayS: number, fault: string): void };
}

/** Orbits, then each day's references before its monitors: no monitor has cause to be solved twice. */
function inOrderOfNeed(files: string[]) {
  const rank = (file: string) => {
    const [station, , day] = basename(file).split('_');
    return station.startsWith('BRDC') ? '' : `${day} ${station.startsWith('R') ? 0 : 1}`;
  };
  return files.toSorted((a, b) => rank(a).localeCompare(rank(b)));
}

/** Like a client in the field, it sends again until it has a 202. Resolves to the refusals' statuses. */
async function uploadAll({ client }: TestCluster, network: string, files: string[]) {
  const refusals: string[] = [];
  for (const file of files) {
    await eventually(`${file} to be accepted`, () =>
      client.upload(network, file).catch((error: Error) => {
        refusals.push(/: (\d{3}) /.exec(error.message)?.[1] ?? 'no answer');
      }),
    );
  }
  return refusals;
}

async function isAtWork(store: Store, victim: string) {
  const counts = await store.dispatch.counts().catch(() => []);
  const active = counts.filter(({ state }) => state === 'active');
  const services = active.map(({ kind }) => settingsOf(kind).service);
  return WORKERS.includes(victim) ? services.includes(victim as ServiceName) : services.length > 0;
}

/** Resolves when the database is there again. The function that it gives ends a fault that lasts. */
async function strike(cluster: TestCluster, fault: string, disk: FaultRunSettings['disk']) {
  const { database, redis } = cluster;
  const member = cluster.members.find(({ name }) => name === fault.replace('freeze:', ''));
  const outageMs = 1000 * Number(cluster.env.GROUNDSHIFT_LEASE_SECONDS);
  if (member && fault.startsWith('freeze:')) {
    member.process.signal('SIGSTOP');
    return () => member.process.signal('SIGCONT');
  }
  if (member) {
    await member.process.stop('SIGKILL');
    // The next fault does not wait for it, and so may fall into its start.
    member.start();
    return undefined;
  }
  const lasting = async (begin: () => void, end: () => void) => {
    begin();
    await sleep(outageMs);
    end();
  };
  await {
    redis: () => redis!.empty(),
    postgres: () => database.crash().then(database.recover),
    'sever:redis': () => redis!.sever(),
    'sever:postgres': () => database.sever(),
    'freeze:postgres': () => lasting(database.freeze, database.thaw),
    disk: () => lasting(disk!.fill, disk!.free),
  }[fault]!();
  return undefined;
}

/** The seconds that the network `bystander` takes over a file, a session with its solutions, and a rule. */
async function timeBystander({ client }: TestCluster, round: number) {
  const insist = (method: string, path: string, body?: unknown) =>
    eventually(`${method} ${path}`, () =>
      client.send(method, BYSTANDER + path, body).catch(() => undefined),
    );
  const began = performance.now();
  await insist('POST', `/files?name=${round}.txt`, 'It holds no data.');
  await insist('POST', '/reprocess');
  await insist('POST', '/rules', {
    kind: 'displacement',
    direction: 'vertical',
    name: `${round}`,
    warning: 1000,
  });
  await eventually(
    'the bystander to settle',
    async () => (await insist('GET', '/status')).pending === 0,
  );
  return (performance.now() - began) / 1000;
}

/** Every row of the solutions, bit for bit, and how often each was stored. */
function storedSolutions(store: Store, network: string) {
  return store.sql.rows<{ role: string; revision: number; repeats: number; values: unknown }>(
    `SELECT t.role::text, s.revision,
       jsonb_build_array(t.name, mode, start_time, status, s.x_m, s.y_m, s.z_m, sigma_east_m,
         sigma_north_m, sigma_up_m, fixed_share, reference_names, note, epochs) AS values,
       (SELECT count(*)::int FROM solutions old WHERE old.revision <> s.revision
          AND (old.series_id, old.mode, old.start_time, old.digest)
            = (s.series_id, s.mode, s.start_time, s.digest)) AS repeats
     FROM solutions s JOIN series r ON r.id = s.series_id JOIN stations t ON t.id = r.station_id
     JOIN networks n ON n.id = r.network_id
     WHERE n.name = $1 AND s.current ORDER BY t.name, mode, start_time`,
    [network],
  );
}

async function compareRuns(cluster: TestCluster, settings: FaultRunSettings) {
  const { client } = cluster;
  const generator = xoroshiro128plus(settings.seed);
  const below = (bound: number) => uniformInt(generator, 0, bound - 1);
  const files = inOrderOfNeed(settings.files);
  const orbits = files.filter((file) => basename(file).startsWith('BRDC'));
  const observations = files.slice(orbits.length);
  const store = Store.connect(cluster.database.directUrl);
  try {
    for (const name of ['calm', 'stormy']) await client.createNetwork(name, settings.table);
    await uploadAll(cluster, 'calm', files);
    await client.settled('calm', LONGEST_BACKLOG_MS);
    const expected = await storedSolutions(store, 'calm');

    const { bystander } = settings;
    let calmS = 0;
    if (bystander) {
      await client.createNetwork('bystander', settings.table);
      const firstDay = basename(observations[0]).split('_')[2];
      await uploadAll(
        cluster,
        'bystander',
        files.filter((file) => file.includes(firstDay)),
      );
      await client.settled('bystander');
      calmS = await timeBystander(cluster, -1);
    }

    const victims = [...settings.victims];
    const faultCount = victims.length;
    const share = (fault: number) => Math.floor((fault * observations.length) / faultCount);
    const faults: { victim: string; atWork: boolean }[] = [];
    const refusals = await uploadAll(cluster, 'stormy', orbits);
    for (let fault = 0; fault < faultCount; fault++) {
      const [victim] = victims.splice(below(victims.length), 1);
      // A process that is still starting is no second worker, and the API is needed for the timing.
      if (bystander) await Promise.all(cluster.members.map((member) => member.ready()));
      const uploads = uploadAll(
        cluster,
        'stormy',
        observations.slice(share(fault), share(fault + 1)),
      );
      const deadline = Date.now() + (bystander ? SHORT_AMBUSH_MS : LONGEST_AMBUSH_MS);
      let atWork = false;
      while (
        !(atWork = await isAtWork(store, victim.replace('freeze:', ''))) &&
        Date.now() < deadline
      )
        await sleep(POLL_MS);
      await sleep(below(LATEST_IN_JOB_MS));
      const end = await strike(cluster, victim, settings.disk);
      if (bystander) {
        if (victim === 'api') await cluster.members[0].ready();
        bystander.onDelay((await timeBystander(cluster, fault)) - calmS, victim);
      }
      end?.();
      faults.push({ victim, atWork });
      refusals.push(...(await uploads));
    }

    await Promise.all(cluster.members.map((member) => member.ready()));
    const status = await client.settled('stormy', LONGEST_BACKLOG_MS);
    const solved = await storedSolutions(store, 'stormy');
    const differs = (one: (typeof solved)[number], index: number) =>
      !isDeepStrictEqual(one.values, expected[index]?.values);
    const tables = [CALM, STORMY].map((path) => client.get(`${path}/solutions.csv`));
    const [calmTable, stormyTable] = await Promise.all(tables);
    return {
      stationDays: observations.length,
      faults,
      refusals,
      solutions: expected.length,
      fixed: (calmTable.match(/,fixed,/g) ?? []).length,
      /** All of these must be 0. */
      damage: {
        failedJobs: status.failed,
        lostFiles: files.length - status.files,
        lostSolutions: expected.length - solved.length,
        differentValues: solved.filter(differs).length,
        differentTables: Number(calmTable !== stormyTable),
        storedTwice: solved.filter(({ repeats }) => repeats > 0).length,
        monitorsSolvedAgain: solved.filter((one) => one.role === 'monitor' && one.revision > 1)
          .length,
        internalErrors: refusals.filter((refusal) => refusal === '500').length,
        processesThatDied: cluster.members.filter(({ process }) => !process.isRunning).length,
      },
    };
  } finally {
    await store.close();
  }
}

/** Uploads the same files to two networks: to one in peace, to the other while things are killed. */
export function faultRun(cluster: TestCluster, settings: FaultRunSettings) {
  return cluster.unlessOneDies(compareRuns(cluster, settings));
}
