import { group, min, sum } from 'd3-array';
import { TAG_TOLERANCE_S, type Observations, type Track, trackName } from './observations';
import { samplingGrid } from './sampling-grid';

/** Above 1 Hz, tags are the same epoch only within this share of the interval. */
const SAME_EPOCH_SHARE = 0.4;
/** Measurements go with their tag: only this close can two parts' tracks share an epoch (0.4 mm). */
const SAME_TAG_S = 5e-7;
const LEFT_OUT = -1;

interface Part {
  observations: Observations;
  intervalS: number;
  rows: number;
  /** The merged epoch that each of its epochs became, or `LEFT_OUT`. */
  mergedEpoch: Int32Array;
}

function describePart(observations: Observations): Part {
  return {
    observations,
    intervalS: samplingGrid(observations)?.intervalS ?? Number.MAX_VALUE,
    rows: sum(observations.tracks, (track) => track.epoch.length),
    mergedEpoch: new Int32Array(observations.epochS.length).fill(LEFT_OUT),
  };
}

function compareColumns(a: ArrayLike<number> = [], b: ArrayLike<number> = []): number {
  for (let row = 0; row < a.length && row < b.length; row++) {
    if (Object.is(a[row], b[row])) continue;
    return a[row] < b[row] || Number.isNaN(b[row]) ? -1 : 1;
  }
  return b.length - a.length;
}

function compareTracks(a: Track, b: Track): number {
  if (trackKey(a) !== trackKey(b)) return trackKey(a) < trackKey(b) ? -1 : 1;
  return (
    compareColumns(a.epoch, b.epoch) ||
    compareColumns(a.phaseCycles, b.phaseCycles) ||
    compareColumns(a.codeM, b.codeM) ||
    compareColumns(b.lossOfLock, a.lossOfLock) ||
    compareColumns(a.strengthDbHz, b.strengthDbHz) ||
    compareColumns(a.dopplerHz, b.dopplerHz)
  );
}

function compareContent(a: Observations, b: Observations): number {
  let order =
    a.origin - b.origin || compareColumns(a.epochS, b.epochS) || b.tracks.length - a.tracks.length;
  for (let at = 0; order === 0 && at < a.tracks.length; at++)
    order = compareTracks(a.tracks[at], b.tracks[at]);
  return order;
}

/**
 * The faster part first, so that two sources never alternate within an arc; then the fuller.
 * Content settles the rest, so that the order of arrival does not.
 */
function comparePreference(a: Part, b: Part): number {
  return (
    a.intervalS - b.intervalS || b.rows - a.rows || compareContent(a.observations, b.observations)
  );
}

function trackKey({ satellite, signal }: Track): string {
  return satellite + signal;
}

/** The tags of all parts in one ascending list, with the part and the epoch that each came from. */
function allTags(parts: Part[], origin: number): { tagS: number; rank: number; epoch: number }[] {
  const tags = [];
  for (const [rank, { observations }] of parts.entries()) {
    const shiftS = observations.origin - origin;
    for (let epoch = 0; epoch < observations.epochS.length; epoch++)
      tags.push({ tagS: shiftS + observations.epochS[epoch], rank, epoch });
  }
  return tags.sort((a, b) => a.tagS - b.tagS);
}

/** Gives each epoch the tag of the preferred part that has it, and fills in `mergedEpoch`. */
function mergeEpochs(parts: Part[], origin: number): Float64Array {
  const toleranceS = Math.min(TAG_TOLERANCE_S, SAME_EPOCH_SHARE * parts[0].intervalS);
  const tags = allTags(parts, origin);
  const mergedS: number[] = [];
  const lastSeenIn = new Int32Array(parts.length).fill(LEFT_OUT);
  for (let next = 0; next < tags.length;) {
    const first = next;
    let best = tags[first];
    for (; next < tags.length && tags[next].tagS - tags[first].tagS < toleranceS; next++) {
      if (lastSeenIn[tags[next].rank] === mergedS.length) break;
      lastSeenIn[tags[next].rank] = mergedS.length;
      if (tags[next].rank < best.rank) best = tags[next];
    }
    for (let at = first; at < next; at++) {
      const { tagS, rank, epoch } = tags[at];
      if (Math.abs(tagS - best.tagS) < SAME_TAG_S) parts[rank].mergedEpoch[epoch] = mergedS.length;
    }
    mergedS.push(best.tagS);
  }
  return Float64Array.from(mergedS);
}

interface TrackSource {
  track: Track;
  mergedEpoch: Int32Array;
}

/** The merged epochs at which any source has a row. Leaves each one's row number in `rowOf`. */
function mergeRows(sources: TrackSource[], rowOf: Int32Array): Uint32Array {
  rowOf.fill(LEFT_OUT);
  for (const { track, mergedEpoch } of sources) {
    for (let row = 0; row < track.epoch.length; row++) {
      const epoch = mergedEpoch[track.epoch[row]];
      if (epoch !== LEFT_OUT) rowOf[epoch] = 0;
    }
  }
  const epochs = new Uint32Array(sum(sources, ({ track }) => track.epoch.length));
  let rows = 0;
  for (let epoch = 0; epoch < rowOf.length; epoch++) {
    if (rowOf[epoch] === LEFT_OUT) continue;
    rowOf[epoch] = rows;
    epochs[rows++] = epoch;
  }
  return epochs.slice(0, rows);
}

function isWhole(mergedEpoch: Int32Array): boolean {
  return !mergedEpoch.includes(LEFT_OUT);
}

/** For a track whose rows stay together, as those of parts that follow each other do. */
function copyRows(track: Track, merged: Track, first: number): void {
  const end = first + track.epoch.length;
  merged.codeM.set(track.codeM, first);
  merged.phaseCycles.set(track.phaseCycles, first);
  merged.lossOfLock.set(track.lossOfLock, first);
  merged.dopplerHz?.fill(NaN, first, end).set(track.dopplerHz ?? [], first);
  merged.strengthDbHz?.fill(NaN, first, end).set(track.strengthDbHz ?? [], first);
}

function mergeTrack(sources: TrackSource[], rowOf: Int32Array): Track {
  const epoch = mergeRows(sources, rowOf);
  const named = sources.find(({ track }) => track.frequencyNumber !== undefined) ?? sources[0];
  const merged: Track = {
    ...trackName(named.track),
    epoch,
    codeM: new Float64Array(epoch.length),
    phaseCycles: new Float64Array(epoch.length),
    lossOfLock: new Uint8Array(epoch.length),
  };
  if (sources.some(({ track }) => track.dopplerHz))
    merged.dopplerHz = new Float64Array(epoch.length);
  if (sources.some(({ track }) => track.strengthDbHz))
    merged.strengthDbHz = new Float32Array(epoch.length);
  // The preferred source writes last.
  for (const { track, mergedEpoch } of sources.toReversed()) {
    const [first, last] = [0, track.epoch.length - 1].map(
      (row) => rowOf[mergedEpoch[track.epoch[row]]],
    );
    if (last - first === track.epoch.length - 1 && isWhole(mergedEpoch)) {
      copyRows(track, merged, first);
      continue;
    }
    for (let from = 0; from < track.epoch.length; from++) {
      const at = mergedEpoch[track.epoch[from]];
      if (at === LEFT_OUT) continue;
      const to = rowOf[at];
      merged.codeM[to] = track.codeM[from];
      merged.phaseCycles[to] = track.phaseCycles[from];
      merged.lossOfLock[to] = track.lossOfLock[from];
      if (merged.dopplerHz) merged.dopplerHz[to] = track.dopplerHz?.[from] ?? NaN;
      if (merged.strengthDbHz) merged.strengthDbHz[to] = track.strengthDbHz?.[from] ?? NaN;
    }
  }
  return merged;
}

/**
 * Joins one receiver's data, given in any order and with any overlap, counting each epoch once.
 * Parts with the same tags complete each other, as a GPS file and a Galileo file do.
 */
export function mergeObservations(parts: Observations[]): Observations {
  return mergeAndRelease(parts.map((part) => ({ ...part })));
}

/**
 * `mergeObservations` for parts that nobody else needs. It takes their tracks away, and lets go of
 * each once it is merged, so that a day at 1 Hz is not in memory twice.
 */
export function mergeAndRelease(parts: Observations[]): Observations {
  const filled = parts.filter(({ epochS }) => epochS.length > 0);
  if (filled.length <= 1) return filled[0] ?? { origin: 0, epochS: new Float64Array(), tracks: [] };
  const ranked = filled.map(describePart).sort(comparePreference);
  const origin = min(filled, (part) => part.origin) ?? 0;
  const epochS = mergeEpochs(ranked, origin);
  const rowOf = new Int32Array(epochS.length);
  const tracks = takeSources(ranked)
    .map((ofTrack) => mergeTrack(ofTrack.splice(0), rowOf))
    .filter((track) => track.epoch.length > 0);
  return { origin, epochS, tracks };
}

/** Moves the parts' tracks into a list for each satellite and signal, in the order of tracks. */
function takeSources(parts: Part[]): TrackSource[][] {
  const sources = parts.flatMap(({ observations, mergedEpoch }) =>
    observations.tracks.map((track) => ({ track, mergedEpoch })),
  );
  for (const { observations } of parts) observations.tracks = [];
  return [...group(sources, ({ track }) => trackKey(track))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, ofTrack]) => ofTrack);
}
