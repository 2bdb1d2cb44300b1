import { extent } from 'd3-array';
import { DAY_S } from '@groundshift/geodesy';
import {
  decodeEpochBlock,
  decodeEpochTags,
  type EpochBlock,
  type Observations,
  sessionBlocks,
  sliceObservations,
  TAG_TOLERANCE_S,
} from '@groundshift/observations';
import type { NewBlock, Repositories, StreamIdentity } from '@groundshift/store';
import type { FileContents } from '../../file-contents';

/** What was read from a stream's kept bytes, as that stream would have taken it. */
export function asStreamed(contents: FileContents, { station }: StreamIdentity): FileContents {
  // The hours of a stream are cut wherever a packet ended.
  const warnings = contents.warnings.filter(({ code }) => code !== 'cut-frame');
  if (station === null) return { ...contents, warnings, recordings: [], blocks: [] };
  const recordings = contents.recordings.map((one) => ({ ...one, markerName: station }));
  return { ...contents, warnings, recordings };
}

function millisecondsOf({ origin, epochS }: Observations): number[] {
  return Array.from(epochS, (second) => Math.round(1000 * (origin + second)));
}

/** A block's runs of epochs that are not among some. */
function without(
  block: Pick<EpochBlock, 'header' | 'bytes'>,
  replacedMs: Set<number>,
): EpochBlock[] {
  const observations = decodeEpochBlock(block.bytes);
  const tagsMs = millisecondsOf(observations);
  const stays = (at: number): boolean =>
    at >= 0 && at < tagsMs.length && !replacedMs.has(tagsMs[at]);
  const firsts = tagsMs.filter((_, at) => stays(at) && !stays(at - 1));
  const lasts = tagsMs.filter((_, at) => stays(at) && !stays(at + 1));
  return firsts.flatMap((firstMs, run) => {
    const span = { start: firstMs / 1000, end: lasts[run] / 1000 + 2 * TAG_TOLERANCE_S };
    const piece = { header: block.header, observations: sliceObservations(observations, span) };
    return sessionBlocks(piece, DAY_S);
  });
}

/**
 * Takes the epochs that have been read anew away from the stream's own blocks. The first and the last
 * stay, since a file may hold only a part of them. Use it under the network's lock.
 */
export async function replaceStreamed(
  { liveBlocks, blocks }: Repositories,
  { name }: StreamIdentity,
  reread: NewBlock[],
): Promise<void> {
  const stationId = reread.at(0)?.stationId;
  if (stationId === undefined) return;
  const replacedMs = new Set(reread.flatMap(({ bytes }) => millisecondsOf(decodeEpochTags(bytes))));
  const [firstMs = 0, lastMs = 0] = extent(replacedMs);
  for (const edgeMs of [firstMs, lastMs]) replacedMs.delete(edgeMs);
  const span = { start: firstMs / 1000, end: lastMs / 1000 };
  const taken = await liveBlocks.takeStreamed(stationId, name, span);
  await blocks.add(
    taken.flatMap(({ recordingId, use, ...block }) =>
      without(block, replacedMs).map((rest) => ({ ...rest, recordingId, stationId, use })),
    ),
  );
}
