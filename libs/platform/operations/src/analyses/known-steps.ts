import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import type { NetworkStation, Repositories } from '@groundshift/store';
import type { KnownStep } from '@groundshift/time-series';

export interface StationStep extends KnownStep {
  stationId: number;
  /** Null unless a user entered it. */
  id: string | null;
}

function antennaChanges({ id: stationId, antennaHistory }: NetworkStation): StationStep[] {
  return antennaHistory.flatMap(({ validFrom, antenna, antennaHeightM }) => {
    if (validFrom === undefined) return [];
    const fields = [
      antenna,
      antennaHeightM === undefined ? undefined : `height ${antennaHeightM} m`,
    ];
    const note = `Station table: ${fields.filter(Boolean).join(', ') || 'the antenna of the files'}`;
    return { id: null, stationId, time: validFrom, source: 'equipment', note };
  });
}

/** The changes of antenna that the files show and the table does not. */
export async function headerStepsOf(
  { knownSteps }: Repositories,
  stations: NetworkStation[],
  since?: GpsTime,
): Promise<StationStep[]> {
  const inTable = stations.flatMap(antennaChanges);
  return (
    await knownSteps.headerChanges(
      stations.map(({ id }) => id),
      since,
    )
  )
    .filter(({ stationId, time }) =>
      inTable.every((step) => step.stationId !== stationId || Math.abs(step.time - time) >= DAY_S),
    )
    .map(({ stationId, time, before, after }): StationStep => {
      const note = `File headers: from ${before} to ${after}`;
      return { id: null, stationId, time, source: 'equipment', note };
    });
}

/** The steps that users have entered, and the changes of antenna in the table. */
export async function givenStepsOf(
  { knownSteps }: Repositories,
  stations: NetworkStation[],
): Promise<StationStep[]> {
  return [
    ...stations.flatMap(antennaChanges),
    ...(await knownSteps.entered(stations.map(({ id }) => id))),
  ];
}

/** All of them, in order of time. It reads the header of every block. */
export async function knownStepsOf(
  repositories: Repositories,
  stations: NetworkStation[],
): Promise<StationStep[]> {
  const steps = [
    ...(await headerStepsOf(repositories, stations)),
    ...(await givenStepsOf(repositories, stations)),
  ];
  return steps.sort((a, b) => a.time - b.time);
}
