import 'reflect-metadata';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DynamicModule, Type } from '@nestjs/common';
import { DiscoveryModule, DiscoveryService, NestFactory } from '@nestjs/core';
import { ThreadPool } from '@groundshift/runtime';
import { StationLoader, Store, TASK_CHANNEL } from '@groundshift/store';
import { Dispatcher } from './dispatcher';
import { Routine, TaskHandler } from './handler';
import { startHeartbeat } from './heartbeat';
import { JobRunner } from './job-runner';
import { MOST_DEATHS, Platform } from './platform';
import { ServiceQueue } from './queues';
import { Repeating } from './repeating';
import { kindsOf, type Lane, TASK_KINDS } from './task-kinds';

/** Changes are announced. This only finds tasks that have come due, and covers a lost listener. */
const DISPATCH_POLL_S = 0.5;
/** A lease survives two missed renewals. */
const RENEWALS_PER_LEASE = 4;
/** A round of dispatch can hang on an absent Redis. */
const LONGEST_LAST_ROUND_MS = 3000;
/** Four networks with all their channels hanging. */
const OUTBOUND_PLACES = 200;

export interface RunningServices {
  /** Takes no more work, and resolves when the jobs that have begun are done. */
  stop(): Promise<void>;
}

class PlatformModule {}

/** Makes the platform and its parts injectable in every module of an application. */
export function platformModule(platform: Platform): DynamicModule {
  const providers = [
    { provide: Platform, useValue: platform },
    { provide: Store, useValue: platform.store },
    { provide: StationLoader, useValue: new StationLoader(platform.store) },
    { provide: ThreadPool, useValue: platform.threads },
  ];
  return { module: PlatformModule, global: true, providers, exports: providers };
}

class ServicesModule {}

function lanesOf(handlers: TaskHandler[]): Lane[] {
  const services = [...new Set(handlers.map(({ kind }) => TASK_KINDS[kind].service))];
  const lanes = services.flatMap((service) => [
    { service },
    { service, live: true },
    { service, outbound: true },
  ]);
  for (const kind of lanes.flatMap(kindsOf)) {
    const count = handlers.filter((handler) => handler.kind === kind).length;
    if (count !== 1) throw new Error(`Tasks of kind ${kind} have ${count} handlers instead of one`);
  }
  return lanes.filter((lane) => kindsOf(lane).length > 0);
}

async function startWorkers(platform: Platform, handlers: TaskHandler[]): Promise<RunningServices> {
  const { store, configuration, readiness, isThrowaway } = platform;
  const { threads, leaseS, settleS, redisUrl } = configuration;
  // One job more than threads, so that the next is loaded while the others compute.
  const concurrency = threads + 1;
  const runner = new JobRunner(
    store,
    new Map(handlers.map((one) => [one.kind, one])),
    configuration,
  );
  let onChange = (): void => undefined;
  const wake = (): void => onChange();
  const settings = { databaseUrl: store.url, redisUrl, leaseS };
  // A throwaway store has no streams and no channels.
  const lanes = lanesOf(handlers).filter(
    ({ live, outbound }) => !(isThrowaway && (live || outbound)),
  );
  const queues = lanes.map(
    (lane) =>
      new ServiceQueue(
        lane,
        { ...settings, concurrency: lane.outbound ? OUTBOUND_PLACES : concurrency },
        (ticket) => runner.run(ticket),
        wake,
      ),
  );
  try {
    await Promise.all(queues.map((queue) => queue.start()));
  } catch (error) {
    await Promise.all(queues.map((queue) => queue.close()));
    throw error;
  }
  const dispatcher = new Dispatcher(store, queues, { leaseS, settleS });
  const dispatching = new Repeating('Dispatch', DISPATCH_POLL_S, () => dispatcher.dispatch());
  onChange = () => dispatching.wake();
  const leasing = new Repeating('Renewing leases', leaseS / RENEWALS_PER_LEASE, async () => {
    await runner.extendLeases();
    await runner.handBack();
    await store.health.endFrozenTransactions(leaseS);
    if ((await store.dispatch.reclaim(MOST_DEATHS)) > 0) await store.tasks.closeRuns();
  });
  const listener = store.listen(TASK_CHANNEL, wake);
  const proofs = queues.map((queue) => readiness.require((signal) => queue.prove(signal)));
  const beats = isThrowaway
    ? []
    : startHeartbeat(platform, [...new Set(lanes.map(({ service }) => service))]);
  return {
    async stop() {
      for (const withdraw of proofs) withdraw();
      const rounds = Promise.all([dispatching, ...beats].map((repeating) => repeating.stop()));
      await Promise.race([rounds, sleep(LONGEST_LAST_ROUND_MS, 0, { ref: false })]);
      await Promise.all([listener.close(), ...queues.map((queue) => queue.close())]);
      await leasing.stop();
    },
  };
}

/** Runs any set of the services' modules in this process. `process`, `serve` and `worker` all do. */
export async function startServices(
  platform: Platform,
  modules: (Type | DynamicModule)[],
): Promise<RunningServices> {
  const application = await NestFactory.createApplicationContext(
    { module: ServicesModule, imports: [platformModule(platform), DiscoveryModule, ...modules] },
    { logger: false, abortOnError: false },
  );
  const providers = application
    .get(DiscoveryService)
    .getProviders()
    .map(({ instance }) => instance as unknown);
  const workers = await startWorkers(
    platform,
    providers.filter((provider): provider is TaskHandler => provider instanceof TaskHandler),
  ).catch(async (error: unknown) => {
    await application.close();
    throw error;
  });
  const routines = providers
    .filter((provider) => provider instanceof Routine)
    .map((routine) => new Repeating(routine.constructor.name, routine.everyS, () => routine.run()));
  return {
    async stop() {
      await Promise.all([workers.stop(), ...routines.map((routine) => routine.stop())]);
      await application.close();
    },
  };
}
