import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Platform, Repeating } from '@groundshift/jobs';
import { AddressGuard } from '@groundshift/outbound';
import { type ClaimedSource, type PushLogin, SOURCE_CHANNEL } from '@groundshift/store';
import { FolderSource } from './folders/folder-source';
import { OrbitSupplier } from './orbits/orbit-supplier';
import { Caster } from './push/caster';
import { CasterSettings } from './push/caster-settings';
import { PushedStream } from './push/pushed-stream';
import { MqttStream } from './streams/mqtt-stream';
import { PulledStream } from './streams/pulled-stream';
import type { Link, StreamSource } from './streams/stream-source';
import { StreamWriter } from './streams/stream-writer';

/** With a round of storing and one of claiming, this keeps a takeover well within a minute. */
const LONGEST_LEASE_S = 20;
const RENEWALS_PER_LEASE = 4;
/** A stream without new epochs is stored a little less often than one with them, or it would be twice. */
const LONGEST_UNSTORED_LEASE_SHARE = 0.6;
/** How often streams are asked whether they have a new epoch for the live windows. */
const STORING_PAUSE_S = 0.5;
/** Few at a time and with a pause between, so that workers share what has become free. */
const CLAIMS_PER_ROUND = 10;
const CLAIM_PAUSE_MS = 100;
/** A call on a network file system that has gone away may never return. */
const LONGEST_STOP_MS = 5000;

type Runner = FolderSource | OrbitSupplier | StreamSource;

/**
 * Runs sources and reports their health. It takes those that no other ingest worker has, and those
 * whose receivers connect to it.
 */
@Injectable()
export class SourceSupervisor implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly owner = `${hostname()}:${process.pid}:${randomBytes(2).toString('hex')}`;
  private readonly guard = AddressGuard.fromEnvironment();
  private readonly runners = new Map<string, Runner>();
  private readonly leaseS: number;
  private readonly writer: StreamWriter;
  private readonly caster: Caster;
  private stopRounds?: () => Promise<unknown>;

  constructor(
    private readonly platform: Platform,
    casterSettings: CasterSettings,
  ) {
    this.leaseS = Math.min(platform.configuration.leaseS, LONGEST_LEASE_S);
    this.writer = new StreamWriter(platform);
    this.caster = new Caster(platform.store, casterSettings, this.owner, (login, link) =>
      this.admit(login, link),
    );
  }

  async onApplicationBootstrap(): Promise<void> {
    const { leaseS, writer, caster } = this;
    await caster.open();
    // A push source that is added right after the start must learn its address.
    await caster.report(leaseS).catch((error: unknown) => {
      caster.close();
      throw error;
    });
    const owning = new Repeating('Owning sources', leaseS / RENEWALS_PER_LEASE, async () => {
      await this.renew();
      await caster.report(leaseS);
      if ((await this.claim()) < CLAIMS_PER_ROUND) return;
      await sleep(CLAIM_PAUSE_MS);
      owning.wake();
    });
    const storing = new Repeating('Storing streams', STORING_PAUSE_S, () =>
      writer.store(leaseS * LONGEST_UNSTORED_LEASE_SHARE),
    );
    const listener = this.platform.store.listen(SOURCE_CHANNEL, () => owning.wake());
    this.stopRounds = () => Promise.all([owning.stop(), storing.stop(), listener.close()]);
  }

  /** The sources are handed over before their last data is stored, which keeps the gap short. */
  async onModuleDestroy(): Promise<void> {
    this.caster.close();
    await this.stopRounds?.();
    const { sources } = this.platform.store;
    const stopped = Promise.all([...this.runners.values()].map((runner) => runner.stop()));
    await Promise.race([stopped, sleep(LONGEST_STOP_MS, undefined, { ref: false })]);
    if (this.runners.size > 0) {
      await this.renew();
      await sources.release(this.owner);
    }
    await this.writer.store();
    await this.caster.report(0);
  }

  /** Without the database the sources run on: should another worker take one, nothing counts twice. */
  private async renew(): Promise<void> {
    const running = [...this.runners];
    const reports = running.map(([id, { health }]) => ({ id, report: health.report }));
    const kept = await this.platform.store.sources.renew(this.owner, this.leaseS, reports);
    for (const [id, runner] of running) {
      if (!kept.has(id) && this.runners.get(id) === runner) this.drop(id);
    }
  }

  private async claim(): Promise<number> {
    const { sources } = this.platform.store;
    const claimed = await sources.claim(this.owner, this.leaseS, CLAIMS_PER_ROUND);
    for (const source of claimed) this.run(source);
    return claimed.length;
  }

  /** A worker that had the source hears of its loss, and cuts the receiver's former connection. */
  private async admit(login: PushLogin, link: Link): Promise<boolean> {
    const taken = await this.platform.store.sources.take(this.owner, this.leaseS, login);
    if (!taken) return false;
    const runner = (taken.wasOwn && this.runners.get(login.id)) || this.run(taken.source);
    if (runner instanceof PushedStream) runner.offer(link);
    return runner instanceof PushedStream;
  }

  private run(source: ClaimedSource): Runner {
    this.drop(source.id);
    const runner = this.runnerOf(source);
    this.runners.set(source.id, runner);
    runner.start();
    return runner;
  }

  private drop(id: string): void {
    void this.runners.get(id)?.stop();
    this.runners.delete(id);
  }

  private runnerOf({ settings, ...source }: ClaimedSource): Runner {
    switch (settings.kind) {
      case 'folder':
        return new FolderSource({ ...source, settings }, this.platform);
      case 'orbits':
        return new OrbitSupplier({ ...source, settings }, this.platform.store, this.guard);
      case 'ntrip':
      case 'tcp':
        return this.writer.add(
          new PulledStream({ ...source, settings }, this.guard, this.platform.store),
        );
      case 'mqtt':
        return this.writer.add(new MqttStream({ ...source, settings }, this.guard));
      case 'ntrip-push':
      case 'tcp-push':
        return this.writer.add(new PushedStream({ ...source, settings }));
    }
  }
}
