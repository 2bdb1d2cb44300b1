import { compareReceivers, decodeEpochBlock, type Likeness } from '@groundshift/observations';
import type { Attribution } from '@groundshift/stations';
import type {
  NetworkModel,
  NetworkStation,
  Recording,
  RecordingPair,
  Repositories,
} from '@groundshift/store';

export interface Comparison {
  repositories: Repositories;
  network: NetworkModel;
  attribution: Attribution<NetworkStation>;
}

async function likenessOf(
  { overlaps }: Repositories,
  pair: RecordingPair,
): Promise<Likeness | undefined> {
  const blocks = await overlaps.blocksOf(pair);
  if (blocks === undefined || blocks === 'equal') return blocks && 'same';
  return compareReceivers(decodeEpochBlock(blocks[0]), decodeEpochBlock(blocks[1]));
}

function eachOnce(pairs: RecordingPair[]): RecordingPair[] {
  const ordered = pairs.map(({ firstId, secondId }) => [firstId, secondId].sort());
  return [...new Map(ordered.map((ids) => [ids.join(), ids])).values()].map(
    ([firstId, secondId]) => ({ firstId, secondId }),
  );
}

/** Pairs that claim one station for the same time, and are of two receivers. */
async function findRivals(
  { repositories, attribution }: Comparison,
  placed: Recording[],
  refused: Recording[],
): Promise<RecordingPair[]> {
  const inUse = await repositories.overlaps.atStations(
    placed.flatMap(({ id, stationId }) => (stationId === undefined ? [] : { id, stationId })),
  );
  const withRefused = refused.flatMap((other) => {
    const claimed = attribution.claim(other).station?.id;
    return placed
      .filter(({ stationId }) => stationId === claimed)
      .filter(
        ({ first = NaN, last = NaN }) => first < (other.last ?? NaN) && last > (other.first ?? NaN),
      )
      .map(({ id }) => ({ firstId: id, secondId: other.id }));
  });
  const rivals: RecordingPair[] = [];
  for (const pair of eachOnce([...inUse, ...withRefused])) {
    const likeness = await likenessOf(repositories, pair);
    if (likeness === undefined || likeness === 'same') continue;
    const [a, b] = await repositories.recordings.find([pair.firstId, pair.secondId]);
    if (attribution.areRivals(a, b, likeness)) rivals.push(pair);
  }
  return rivals;
}

/** Pairs whose first stands on a reference's marker, and holds that reference's own observations. */
async function findCopies(
  { repositories, network, attribution }: Comparison,
  placed: Recording[],
): Promise<RecordingPair[]> {
  const stations = new Map(network.stations.map((station) => [station.id, station]));
  const beside: { id: string; stationId: number }[] = [];
  const ofReferences: Parameters<Repositories['overlaps']['onMarkers']>[1] = [];
  for (const recording of placed) {
    const { id, stationId = NaN } = recording;
    const station = stations.get(stationId);
    const reference = station && attribution.matcher.referenceBeside(recording, station);
    if (reference) beside.push({ id, stationId: reference.id });
    if (station?.role === 'reference' && station.position)
      ofReferences.push({ id, marker: station.position });
  }
  const suspects = [
    ...(await repositories.overlaps.atStations(beside)),
    ...(await repositories.overlaps.onMarkers(network.id, ofReferences)),
  ];
  const copies: RecordingPair[] = [];
  for (const pair of suspects)
    if ((await likenessOf(repositories, pair)) === 'same') copies.push(pair);
  return copies;
}

/**
 * Compares recordings that have just got a station with the others of their time, and stores what
 * bears on their stations. `refused` are earlier contenders without one. Resolves to whether it found any.
 */
export async function compareOverlaps(
  comparison: Comparison,
  placed: Recording[],
  refused: Recording[],
): Promise<boolean> {
  const found = [
    ...(await findRivals(comparison, placed, refused)).map((pair) => ({
      ...pair,
      kind: 'rivals' as const,
    })),
    ...(await findCopies(comparison, placed)).map((pair) => ({ ...pair, kind: 'copy' as const })),
  ];
  if (found.length > 0) await comparison.repositories.overlaps.add(comparison.network.id, found);
  return found.length > 0;
}
