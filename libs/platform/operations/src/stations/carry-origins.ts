import { listed, type Warning } from '@groundshift/diagnostics';
import { distanceM, type Ecef } from '@groundshift/geodesy';
import { FrameChange, hasNewCoordinates, type MovedReference } from '@groundshift/stations';
import { markerOf, type NetworkModel, referencesOf, type Repositories } from '@groundshift/store';
import { addVectors, shiftsAfter } from '@groundshift/time-series';

const MOST_NAMED = 5;

const metres = (lengthM: number): string => `${lengthM.toFixed(3)} m`;

function frameChanged({ shiftM }: FrameChange): Warning {
  return {
    code: 'frame-changed',
    message:
      `All references have moved by about ${metres(Math.hypot(...shiftM))}, as to another frame. ` +
      'Every origin moves with them, so offsets stay as they are. Coordinates change as their sessions are solved again.',
  };
}

function coordinatesChanged(moved: MovedReference[]): Warning {
  const names = listed(
    moved.map(({ id, from, to }) => `${id} (${metres(distanceM(from, to))})`),
    MOST_NAMED,
  );
  return {
    code: 'reference-coordinates-changed',
    message:
      `The coordinates of ${names} have changed, but not those of all references alike. Origins stay, so ` +
      'offsets may change by about as much. If this is a move to another frame, give the other references too. Otherwise check the offsets, and set a zero date if need be.',
  };
}

/** Retired stations and pairs are carried too, or they would come back with a false offset. */
async function carry(
  repositories: Repositories,
  after: NetworkModel,
  change: FrameChange,
): Promise<void> {
  const all = await repositories.series.ofNetwork(after.id);
  const ends = await repositories.series.stationsOf(after.id);
  const shiftAt = (stationId: number): Ecef => {
    const own = ends.find((one) => one.stationId === stationId && one.secondStationId === null);
    const { name = '', role } = after.stations.find(({ id }) => id === stationId) ?? {};
    return change.shiftAt(
      name,
      role === 'reference' ? undefined : all.get(own?.id ?? 0)?.interpolation?.weights,
    );
  };
  for (const { id, stationId, secondStationId } of ends) {
    const origin = all.get(id)?.origin;
    if (!origin) continue;
    const first = shiftAt(stationId);
    const shiftM =
      secondStationId === null ? first : addVectors(shiftAt(secondStationId), first, -1);
    // A pair's vectors are exported from its `place`.
    const place = secondStationId === null ? origin.place : addVectors(origin.place, first);
    await repositories.series.setOrigin(id, {
      ...origin,
      place,
      shiftsM: shiftsAfter(origin, after.frame + 1, shiftM),
    });
  }
  for (const { id } of after.stations) await repositories.livePositions.shift(id, shiftAt(id));
  const estimates = referencesOf(after).flatMap(({ id, estimate }) =>
    estimate
      ? {
          stationId: id,
          estimate: {
            ...estimate,
            position: addVectors(estimate.position, change.shiftM),
            localFrame: false,
          },
        }
      : [],
  );
  await repositories.networks.saveEstimates(after.id, estimates);
}

/**
 * Moves every origin along when a table puts the references in another frame, at once or one after the other.
 * Resolves to what the user must know of changed coordinates. Call it under the network's lock.
 */
export async function carryOrigins(
  repositories: Repositories,
  before: NetworkModel,
  after: NetworkModel,
): Promise<Warning[]> {
  const earlier = new Map(referencesOf(before).map((station) => [station.id, markerOf(station)]));
  const references = referencesOf(after).flatMap(({ id: stationId, name: id, position: to }) => {
    const from = earlier.get(stationId);
    return from && to ? { stationId, id, from, to } : [];
  });
  const moved = references.filter(hasNewCoordinates);
  const hasOrigins = async (): Promise<boolean> =>
    [...(await repositories.series.ofNetwork(after.id)).values()].some(({ origin }) => origin);
  if (moved.length === 0 || !(await hasOrigins())) return [];

  const framePositions = await repositories.tables.framePositions(after.id);
  const sinceFrame = references.map((one) => ({
    ...one,
    from: framePositions.get(one.stationId) ?? one.from,
  }));
  const change = FrameChange.of(references) ?? FrameChange.of(sinceFrame);
  if (change) await carry(repositories, after, change);
  const waiting = change ? [] : sinceFrame.filter(hasNewCoordinates);
  await repositories.tables.setFramePositions(
    after.id,
    new Map(waiting.map(({ stationId, from }) => [stationId, from])),
    after.frame + (change ? 1 : 0),
  );
  if (change) return [frameChanged(change)];
  return waiting.length > 0 ? [coordinatesChanged(moved)] : [];
}
