import { groups } from 'd3-array';
import { fromUtc, HOUR_S, spanAround } from '@groundshift/geodesy';
import { type Repositories, task } from '@groundshift/store';
import type { StreamData } from '../streams/store-stream-data';
import type { Unstored } from '../streams/stream-recorder';

/** Each stream gives one file for this much of its data. */
export const ARCHIVE_S = HOUR_S;

/** Stores the streams' bytes, and owes their joining once the grace period after their hour is over. */
export async function storeChunks(
  { streamChunks, tasks }: Repositories,
  networkId: string,
  streams: (Pick<StreamData, 'source'> & Pick<Unstored, 'chunks'>)[],
  graceS: number,
): Promise<void> {
  const chunks = streams.flatMap(({ source: { id, settings }, chunks }) => {
    const stream = { name: settings.name, station: settings.station };
    return chunks.map((chunk) => ({ ...chunk, stream, sourceId: id }));
  });
  await streamChunks.add(networkId, chunks);
  const now = fromUtc(new Date());
  for (const [start, ofHour] of groups(chunks, ({ time }) => spanAround(time, ARCHIVE_S).start)) {
    const owed = ofHour.map(({ sourceId }) => task('archive', { sourceId, start }));
    await tasks.owe(networkId, owed, { dueInS: Math.max(0, start + ARCHIVE_S - now) + graceS });
  }
}
