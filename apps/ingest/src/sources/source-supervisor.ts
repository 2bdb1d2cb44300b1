import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Platform, Repeating } from '@groundshift/jobs';
import { AddressGuard } from '@groundshift/outbound';
import { type ClaimedSource, SOURCE_CHANNEL } from '@groundshift/store';
import { FolderSource } from './folders/folder-source';
import { OrbitSupplier } from './orbits/orbit-supplier';
import { StreamSource } from './streams/stream-source';
import { StreamWriter } from './streams/stream-writer';

/** With a round of storing and one of claiming, this keeps a takeover well within a minute. */
const LONGEST_LEASE_S = 20;
const RENEWALS_PER_LEASE = 4;
const STORES_PER_LEASE = 2;
/** Few at a time and with a pause between, so that workers share what has become free. */
const CLAIMS_PER_ROUND = 10;
const CLAIM_PAUSE_MS = 100;
/** A call on a network file system that has gone away may never return. */
const LONGEST_STOP_MS = 5000;

type Runner = FolderSource | OrbitSupplier | StreamSource;

/** Takes sources that no other ingest worker has, runs them, and reports their health. */
@Injectable()
export class SourceSupervisor implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly owner = `${hostname()}:${process.pid}:${randomBytes(2).toString('hex')}`;
  private readonly guard = AddressGuard.fromEnvironment();
  private readonly runners = new Map<string, Runner>();
  private readonly leaseS: number;
  private readonly writer: StreamWriter;
  private stopRounds?: () => Promise<unknown>;

  constructor(private readonly platform: Platform) {
    this.leaseS = Math.min(platform.configuration.leaseS, LONGEST_LEASE_S);
    this.writer = new StreamWriter(platform);
  }

  onApplicationBootstrap(): void {
    const { leaseS, writer } = this;
    const owning = new Repeating('Owning sources', leaseS / RENEWALS_PER_LEASE, async () => {
      await this.renew();
      if ((await this.claim()) < CLAIMS_PER_ROUND) return;
      await sleep(CLAIM_PAUSE_MS);
      owning.wake();
    });
    const storing = new Repeating('Storing streams', leaseS / STORES_PER_LEASE, () =>
      writer.store(),
    );
    const listener = this.platform.store.listen(SOURCE_CHANNEL, () => owning.wake());
    this.stopRounds = () => Promise.all([owning.stop(), storing.stop(), listener.close()]);
  }

  /** The sources are handed over before their last data is stored, which keeps the gap short. */
  async onModuleDestroy(): Promise<void> {
    await this.stopRounds?.();
    const { sources } = this.platform.store;
    const stopped = Promise.all([...this.runners.values()].map((runner) => runner.stop()));
    await Promise.race([stopped, sleep(LONGEST_STOP_MS, undefined, { ref: false })]);
    if (this.runners.size > 0) {
      await this.renew();
      await sources.release(this.owner);
    }
    await this.writer.store();
  }

  /** Without the database the sources run on: should another worker take one, nothing counts twice. */
  private async renew(): Promise<void> {
    const reports = [...this.runners].map(([id, { health }]) => ({ id, report: health.report }));
    const kept = await this.platform.store.sources.renew(this.owner, this.leaseS, reports);
    for (const { id } of reports) if (!kept.has(id)) this.drop(id);
  }

  private async claim(): Promise<number> {
    const { sources } = this.platform.store;
    const claimed = await sources.claim(this.owner, this.leaseS, CLAIMS_PER_ROUND);
    for (const source of claimed) {
      this.drop(source.id);
      const runner = this.runnerOf(source);
      this.runners.set(source.id, runner);
      runner.start();
    }
    return claimed.length;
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
        return this.writer.add(new StreamSource({ ...source, settings }, this.guard));
    }
  }
}
