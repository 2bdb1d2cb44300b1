import { fromUtc, type GpsTime, spanAround } from '@groundshift/geodesy';
import { type Repositories, task } from '@groundshift/store';

/** It divides every session. Longer parts pack better, but leave more to do at a session's end. */
export const PART_S = 900;

/**
 * Owes the sealing of the parts in which some moments lie. Each waits for the grace period after
 * its end or after its latest data, but no longer than until every station has moved past it
 * or the last stream has been switched off.
 */
export async function oweSeals(
  { tasks, liveBlocks }: Repositories,
  networkId: string,
  moments: GpsTime[],
  graceS: number,
): Promise<void> {
  if (moments.length === 0) return;
  const now = fromUtc(new Date());
  for (const start of new Set(moments.map((time) => spanAround(time, PART_S).start))) {
    const dueInS = Math.max(0, start + PART_S - now) + graceS;
    await tasks.owe(networkId, [task('seal', { start })], { dueInS });
  }
  await liveBlocks.hastenSeals(networkId, PART_S);
  await liveBlocks.hastenIfUnstreamed(networkId, now);
}
