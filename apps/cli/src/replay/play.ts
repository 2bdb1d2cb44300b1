import { setTimeout as sleep } from 'node:timers/promises';
import { max, min } from 'd3-array';
import { type GpsTime, HOUR_S } from '@groundshift/geodesy';
import type { PushingReceiver } from './pushing-receiver';

/** Epochs that are due within this go out together. */
const SHORTEST_PAUSE_MS = 20;
/** Little enough that no stream gets far ahead of another. */
const LONGEST_STRIDE_S = 60;
/** Below what a caster takes from one source before it makes the sender wait. */
const MOST_BYTES_PER_MS = 350;
/** A pause of all stations that is longer than this is skipped. */
const LONGEST_PLAYED_PAUSE_S = HOUR_S;
/** After a longer hold-up, the pace is taken up from there instead of being made up for. */
const LONGEST_CATCH_UP_MS = 2000;

export interface Pace {
  /** Seconds of data in one second. */
  speed: number;
  /** Data before this is sent as fast as it is taken. Default: none is. */
  from?: GpsTime;
  signal?: AbortSignal;
  onProgress?: (time: GpsTime) => void;
}

/** Sends all the receivers' epochs in order of time, until they are spent or the signal is aborted. */
export async function play(receivers: PushingReceiver[], pace: Pace): Promise<void> {
  const { speed, signal, onProgress } = pace;
  const nextTime = (): GpsTime => min(receivers, ({ feed }) => feed.nextTime) ?? Infinity;
  let anchor = { time: pace.from ?? nextTime(), atMs: performance.now() };
  const clock = (): GpsTime => anchor.time + (speed * (performance.now() - anchor.atMs)) / 1000;
  for (let next = nextTime(); next < Infinity && !signal?.aborted; next = nextTime()) {
    const aheadS = next - clock();
    const isHeldUp = next > anchor.time && (-1000 * aheadS) / speed > LONGEST_CATCH_UP_MS;
    if (aheadS > LONGEST_PLAYED_PAUSE_S || (isHeldUp && pace.from === undefined)) {
      anchor = { time: next, atMs: performance.now() };
    } else if (aheadS > 0) {
      await pause(Math.max(SHORTEST_PAUSE_MS, (1000 * aheadS) / speed), signal);
      continue;
    }
    const until = Math.min(Math.max(next, clock()), next + LONGEST_STRIDE_S);
    const bytes = await Promise.all(receivers.map((receiver) => receiver.sendUntil(until)));
    await pause((max(bytes) ?? 0) / MOST_BYTES_PER_MS, signal);
    onProgress?.(until);
  }
}

function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => undefined);
}
