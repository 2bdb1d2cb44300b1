import { setImmediate as yieldTurn } from 'node:timers/promises';
import { group } from 'd3-array';
import { LRUCache } from 'lru-cache';
import type { Platform } from '@groundshift/jobs';
import type { Ephemeris } from '@groundshift/orbits';
import { DatabaseUnavailableError, NetworkBusyError } from '@groundshift/store';
import { storeChunks } from '../archiving/store-chunks';
import { storeEphemerides, storeObservations } from './store-stream-data';
import { storeWindows } from './store-windows';
import type { StreamSource } from './stream-source';

/** The current ones of a hundred networks. One that is forgotten is only stored twice. */
const REMEMBERED_EPHEMERIDES = 50_000;

function keyOf(networkId: string, ephemeris: Ephemeris): string {
  const { satellite, message, orbitTime, health } = ephemeris;
  const issueOfData = ephemeris.message === 'FDMA' ? 0 : ephemeris.issueOfData;
  return [networkId, satellite, message, orbitTime, issueOfData, health].join();
}

/** Stores what this worker's streams have received, with one transaction for each network. */
export class StreamWriter {
  private readonly streams = new Set<StreamSource>();
  /** All stations of a network hear the same. */
  private readonly storedEphemerides = new LRUCache<string, true>({ max: REMEMBERED_EPHEMERIDES });

  constructor(private readonly platform: Platform) {}

  /** It is kept until it has stopped and its last data is stored. */
  add<Stream extends StreamSource>(stream: Stream): Stream {
    this.streams.add(stream);
    return stream;
  }

  /**
   * Stores the streams that have a new epoch for the live windows, and those that have waited
   * `longestWaitS`. Data that cannot be stored stays with its stream for the next time.
   */
  async store(longestWaitS = 0): Promise<void> {
    for (const stream of this.streams) {
      if (longestWaitS > 0 && !stream.recorder.isDue(longestWaitS)) continue;
      try {
        stream.collect();
      } catch (error) {
        stream.health.failedWith(error);
      }
      // Packing hundreds of streams at a stretch would hold up their sockets and the jobs.
      await yieldTurn();
    }
    for (const [networkId, streams] of group(this.streams, ({ source }) => source.networkId)) {
      await this.storeNetwork(networkId, streams).catch((error: unknown) => {
        if (error instanceof NetworkBusyError) return;
        if (error instanceof DatabaseUnavailableError) throw error;
        for (const { health } of streams) health.failedWith(error);
      });
    }
    for (const stream of this.streams) if (stream.isSpent) this.streams.delete(stream);
  }

  private async storeNetwork(networkId: string, streams: StreamSource[]): Promise<void> {
    const taken = streams.map((stream) => ({
      stream,
      source: stream.source,
      ...stream.recorder.unstored(),
    }));
    const heard = taken.flatMap(({ ephemerides }) => ephemerides);
    const news = new Map(heard.map((ephemeris) => [keyOf(networkId, ephemeris), ephemeris]));
    for (const key of news.keys()) if (this.storedEphemerides.has(key)) news.delete(key);
    if (news.size > 0 || taken.some(({ blocks, chunks }) => blocks.length + chunks.length > 0)) {
      const { store, configuration } = this.platform;
      const stored = await store.inNetworkUnlessBusy(networkId, async (repositories) => {
        const network = await repositories.networks.model(networkId);
        if (!network) return undefined;
        await storeEphemerides(repositories, network, [...news.values()]);
        await storeChunks(repositories, networkId, taken, configuration.graceS);
        const faults = await storeObservations(repositories, network, taken, configuration.graceS);
        const placed = taken.flatMap(({ stream, source: { id, settings }, windowBlocks }) =>
          settings.station === null || faults.get(id)
            ? []
            : { station: settings.station, windowBlocks, grid: stream.recorder.window.grid },
        );
        return { faults, mayThin: await storeWindows(repositories, network, placed) };
      });
      for (const { stream, source } of taken) {
        if (stored?.faults.has(source.id)) stream.judgeStation(stored.faults.get(source.id));
        if (stored?.mayThin !== undefined) stream.recorder.window.mayThin = stored.mayThin;
      }
    }
    for (const key of news.keys()) this.storedEphemerides.set(key, true);
    for (const stored of taken) stored.stream.recorder.forget(stored);
  }
}
