import { setTimeout as sleep } from 'node:timers/promises';
import { HttpStatus, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { EventsQuery } from '@groundshift/contracts';
import { liveRows } from '@groundshift/operations';
import {
  DatabaseUnavailableError,
  EVENT_CHANNEL,
  namedSeriesOf,
  type NetworkModel,
  type News,
  Store,
  type StoredKey,
} from '@groundshift/store';
import { sessionMovement } from '@groundshift/time-series';
import { ProblemError } from '../http/problem-error';
import { solutionView } from '../series/solution-view';
import { liveEpochView } from './live-view';

/** It keeps proxies from cutting an idle stream, and makes up for a notification that was lost. */
const HEARTBEAT_MS = 5000;
const RECONNECT_PAUSE_MS = 2000;
const EVENTS_PER_READ = 100;
/** In each API process. A dashboard takes one for each open tab. */
const MOST_STREAMS_PER_KEY = 100;

interface Request extends Pick<EventsQuery, 'types'> {
  caller: StoredKey;
  network: NetworkModel;
  /** Default: the network's last event. */
  after?: bigint;
  /** Aborted when the client has gone. */
  signal: AbortSignal;
}

interface Reader extends Request {
  /** Aborted when there may be news. */
  idle: AbortController;
}

/** Sends each network's stored events to those who follow it, in order and each once. */
@Injectable()
export class EventService implements OnModuleDestroy {
  private readonly readers = new Set<Reader>();
  private listener?: ReturnType<Store['listen']>;
  private isStopping = false;

  constructor(private readonly store: Store) {}

  /** An open stream would keep the server from stopping. Its client resumes elsewhere. */
  async onModuleDestroy(): Promise<void> {
    this.isStopping = true;
    for (const { idle } of this.readers) idle.abort();
    await this.listener?.close();
  }

  /** Resolves to the text of the stream, once its starting point is known. */
  async follow(request: Request): Promise<AsyncIterable<string>> {
    const { caller, network, after, signal } = request;
    const last = await this.store.events.lastId(network.id, after);
    if (
      [...this.readers].filter((one) => one.caller.id === caller.id).length >= MOST_STREAMS_PER_KEY
    ) {
      const detail = `A key can have ${MOST_STREAMS_PER_KEY} event streams open.`;
      throw new ProblemError(HttpStatus.TOO_MANY_REQUESTS, 'too-many-streams', detail);
    }
    const reader = { ...request, idle: new AbortController() };
    if (!signal.aborted) this.readers.add(reader);
    signal.addEventListener('abort', () => {
      this.readers.delete(reader);
      reader.idle.abort();
    });
    if (!this.isStopping) {
      this.listener ??= this.store.listen(EVENT_CHANNEL, (networkId) => {
        for (const one of this.readers) if (one.network.id === networkId) one.idle.abort();
      });
    }
    return this.text(reader, last, after !== undefined && after !== last);
  }

  private async *text(reader: Reader, from: bigint, hasGap: boolean): AsyncGenerator<string> {
    // An id without data is no event, but lets a client that is cut off before the first one resume.
    yield `retry: ${RECONNECT_PAUSE_MS}\nid: ${from}\n\n`;
    if (hasGap) yield 'event: gap\ndata: {}\n\n';
    let checkedAtMs = performance.now();
    for (let after = from; !this.isStopping && !reader.signal.aborted;) {
      reader.idle = new AbortController();
      try {
        const network = await this.store.networks.model(reader.network.id);
        if (!network) return;
        if (performance.now() - checkedAtMs >= HEARTBEAT_MS) {
          if (!(await this.store.keys.isValid(reader.caller.id))) return;
          checkedAtMs = performance.now();
          yield ':\n\n';
        }
        const events = await this.store.events.after(network.id, after, EVENTS_PER_READ);
        for (const { id, news } of events) {
          if (reader.types?.includes(news.type) === false) yield `id: ${id}\n\n`;
          else
            yield `id: ${id}\nevent: ${news.type}\ndata: ${JSON.stringify(await this.dataOf(network, news))}\n\n`;
          after = id;
        }
        if (events.length === EVENTS_PER_READ) continue;
      } catch (error) {
        if (!(error instanceof DatabaseUnavailableError)) throw error;
      }
      await sleep(HEARTBEAT_MS, undefined, { signal: reader.idle.signal }).catch(() => undefined);
    }
  }

  private async dataOf(network: NetworkModel, news: News): Promise<object> {
    switch (news.type) {
      case 'alarm':
        return { ...news.alarm, event: news.event };
      case 'movement':
        return { station: news.station, ...sessionMovement(news.movement), source: news.source };
      case 'epochs':
        return { items: (await liveRows(this.store, network, news.spans)).map(liveEpochView) };
      case 'solutions': {
        const period = { start: news.start, end: news.start + 1 };
        const items = [];
        for (const { name, seriesId } of namedSeriesOf(network)) {
          if (!news.seriesIds.includes(seriesId)) continue;
          const read = await this.store.series.withSolutions(seriesId, { period });
          items.push(...(read?.solutions ?? []).map((solution) => solutionView(name, solution)));
        }
        return { items };
      }
    }
  }
}
