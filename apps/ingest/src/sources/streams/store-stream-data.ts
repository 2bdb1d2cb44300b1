import { extent, group } from 'd3-array';
import { isPushed, type StreamSettings } from '@groundshift/contracts';
import type { Warning } from '@groundshift/diagnostics';
import { DAY_S, spanAround } from '@groundshift/geodesy';
import { SIMULATED_RECEIVER } from '@groundshift/observations';
import { attribute, Consequences, judgeSimulatedData } from '@groundshift/operations';
import { type Ephemeris, packOrbitDays } from '@groundshift/orbits';
import {
  type ClaimedSource,
  type NetworkModel,
  type Recording,
  type Repositories,
  sha256Of,
} from '@groundshift/store';
import { oweSeals } from '../sealing/seal-schedule';
import type { StreamBlock } from './stream-recorder';

export interface StreamData {
  source: ClaimedSource<StreamSettings>;
  blocks: StreamBlock[];
}

function addressOf(settings: StreamSettings): (string | number | null)[] {
  if (isPushed(settings)) return [];
  const { host, port } = settings;
  if (settings.kind === 'mqtt') return [host, port, settings.topic];
  return [host, port, settings.kind === 'ntrip' ? settings.mountpoint : ''];
}

/** The same for every owner of a stream during one day, unless it is pointed somewhere else. */
function recordingId({ id, settings }: StreamData['source'], day: number): string {
  const { name, station } = settings;
  const digest = sha256Of(JSON.stringify([id, name, station, ...addressOf(settings), day]));
  return digest.slice(0, 32).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function recordingsOf({ source, blocks }: StreamData): (StreamData & { recording: Recording })[] {
  const { name, kind, station } = source.settings;
  return [...group(blocks, ({ first }) => spanAround(first, DAY_S).start)].map(([day, ofDay]) => {
    const [first, last] = extent(ofDay.flatMap((block) => [block.first, block.last]));
    const recording = {
      id: recordingId(source, day),
      name,
      kind: 'stream',
      format: kind,
      markerName: station ?? undefined,
      position: ofDay[ofDay.length - 1].header.approximatePosition,
      receiverSerial: ofDay[ofDay.length - 1].header.receiverSerial,
      simulated: ofDay.some(({ header }) => header.receiverType === SIMULATED_RECEIVER),
      dualFrequency: ofDay.some(({ dualFrequency }) => dualFrequency),
      first,
      last,
    };
    return { source, blocks: ofDay, recording };
  });
}

/** A stream may tell its position late, and only then prove to be another station's. */
async function moveRecordings(
  repositories: Repositories,
  network: NetworkModel,
  moved: Recording[],
): Promise<void> {
  if (moved.length === 0) return;
  const ids = moved.map(({ id }) => id);
  const lost = await repositories.blocks.coverageOf(ids);
  await repositories.recordings.assign(moved);
  const gained = await repositories.blocks.coverageOf(ids);
  await new Consequences(repositories, network).ofMoves({ lost, gained });
}

/** Under the network's lock. Resolves to why a source's data went to no station, by its id. */
export async function storeObservations(
  repositories: Repositories,
  network: NetworkModel,
  streams: StreamData[],
  graceS: number,
): Promise<Map<string, Warning | undefined>> {
  const parts = streams.flatMap(recordingsOf);
  if (parts.length === 0) return new Map();
  const found = await repositories.recordings.find(parts.map(({ recording }) => recording.id));
  const stored = new Map(found.map((recording) => [recording.id, recording]));
  const { recordings, warnings } = attribute(
    network,
    parts.map(({ recording }) => ({
      ...recording,
      position: recording.position ?? stored.get(recording.id)?.position,
    })),
  );
  await moveRecordings(
    repositories,
    network,
    recordings.filter(
      ({ id, stationId }) => stored.has(id) && stored.get(id)?.stationId !== stationId,
    ),
  );
  await repositories.recordings.save(network.id, recordings);
  await repositories.warnings.replace(network.id, warnings);
  if (
    recordings.some(
      ({ id, simulated }) => !stored.has(id) || (simulated && !stored.get(id)?.simulated),
    )
  ) {
    await judgeSimulatedData(repositories, network.id);
  }
  const blocks = parts.flatMap((part, index) => {
    const { id: recordingId, stationId } = recordings[index];
    return part.blocks.map((block) => ({ ...block, recordingId, stationId, use: 'live' as const }));
  });
  await repositories.blocks.add(blocks);
  await oweSeals(
    repositories,
    network.id,
    blocks.map(({ first }) => first),
    graceS,
  );
  return new Map(
    parts.map(({ source }, at) => [
      source.id,
      warnings[at].warnings.find(({ leftOut }) => leftOut),
    ]),
  );
}

/**
 * Only sessions that lacked orbits are solved again. New ephemerides come every few minutes and
 * reach hours back, so that otherwise every session would be revised a dozen times for nothing.
 */
export async function storeEphemerides(
  repositories: Repositories,
  network: NetworkModel,
  ephemerides: Ephemeris[],
): Promise<void> {
  if (ephemerides.length === 0) return;
  const days = packOrbitDays({ ephemerides, precise: [] });
  await repositories.orbits.add(network.id, days);
  const owed = new Consequences(repositories, network);
  for (const { served } of days) {
    const span = { start: spanAround(served.start, network.sessionS).start, end: served.end };
    await owed.ofSessions(await repositories.sessionOutcomes.shortOfOrbits(network.id, span));
  }
}
