import { signal } from '@preact/signals';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { useEffect } from 'preact/hooks';
import type { AlarmView, LiveEpochView } from '@groundshift/contracts';
import { queryClient } from '../server/queries';
import { request } from '../server/request';

const RECONNECT_PAUSE_MS = 2000;
/** The server sends something every few seconds, so a longer silence is a dead connection. */
const LONGEST_SILENCE_MS = 20_000;
/** Events that come together cause one refresh. */
const REFRESH_DELAY_MS = 300;

/** Whether what is on the screen is kept up by the event stream. */
export const isFollowing = signal(false);
/** The alarms that have opened or risen since the network's pages were opened, until dismissed. */
export const freshAlarms = signal<AlarmView[]>([]);

const epochListeners = new Set<(epochs: LiveEpochView[]) => void>();
let refreshing: number | undefined;

function refreshSoon(): void {
  refreshing ??= window.setTimeout(() => {
    refreshing = undefined;
    void queryClient.invalidateQueries({}, { cancelRefetch: false });
  }, REFRESH_DELAY_MS);
}

function take({ event, data }: EventSourceMessage): void {
  if (event === 'epochs') {
    const { items } = JSON.parse(data) as { items: LiveEpochView[] };
    for (const listener of epochListeners) listener(items);
    return;
  }
  if (event === 'alarm') {
    const alarm = JSON.parse(data) as AlarmView & { event: string };
    const others = freshAlarms.value.filter(({ id }) => id !== alarm.id);
    freshAlarms.value = ['opened', 'escalated'].includes(alarm.event) ? [alarm, ...others] : others;
  }
  refreshSoon();
}

/** `EventSource` cannot send a key, so the stream is read by `fetch`. */
async function readStream(
  path: string,
  place: { lastId?: string },
  stop: AbortSignal,
): Promise<void> {
  const silence = new AbortController();
  const watch = (): number => window.setTimeout(() => silence.abort(), LONGEST_SILENCE_MS);
  let watchdog = watch();
  const parser = createParser({
    onEvent: (message) => {
      place.lastId = message.id ?? place.lastId;
      take(message);
    },
  });
  try {
    const query = place.lastId ? `?last_event_id=${place.lastId}` : '';
    const { body } = await request(path + query, {
      signal: AbortSignal.any([stop, silence.signal]),
    });
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    isFollowing.value = true;
    // What happened between reading the page and connecting is in no event.
    if (!place.lastId) refreshSoon();
    for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
      clearTimeout(watchdog);
      watchdog = watch();
      parser.feed(part.value);
    }
  } finally {
    clearTimeout(watchdog);
    isFollowing.value = false;
  }
}

/**
 * Follows a network's events. A hidden tab lets go and catches up later, because a browser has only
 * six connections to a server for all its tabs.
 */
export function useEvents(path: string, enabled: boolean): void {
  useEffect(() => () => void (freshAlarms.value = []), [path]);
  useEffect(() => {
    if (!enabled) return undefined;
    const place = {};
    let current = new AbortController();
    const follow = async ({ signal: stop }: AbortController): Promise<void> => {
      while (!stop.aborted) {
        await readStream(path, place, stop).catch(() => undefined);
        await new Promise((resolve) => setTimeout(resolve, RECONNECT_PAUSE_MS));
      }
    };
    const restart = (): void => {
      current.abort();
      if (!document.hidden) void follow((current = new AbortController()));
    };
    restart();
    document.addEventListener('visibilitychange', restart);
    return () => {
      document.removeEventListener('visibilitychange', restart);
      current.abort();
    };
  }, [path, enabled]);
}

/** `listener` must stay the same from one rendering to the next. */
export function useEpochEvents(listener: (epochs: LiveEpochView[]) => void): void {
  useEffect(() => {
    epochListeners.add(listener);
    return () => void epochListeners.delete(listener);
  }, [listener]);
}
