import { DAY_S } from '@groundshift/geodesy';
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

/** The entered steps of some stations, and the changes of antenna in their table and their files. */
export async function knownStepsOf(
  { knownSteps }: Repositories,
  stations: NetworkStation[],
): Promise<StationStep[]> {
  const ids = stations.map(({ id }) => id);
  const inTable = stations.flatMap(antennaChanges);
  const inHeaders = (await knownSteps.headerChanges(ids))
    .filter(({ stationId, time }) =>
      inTable.every((step) => step.stationId !== stationId || Math.abs(step.time - time) >= DAY_S),
    )
    .map(({ stationId, time, before, after }): StationStep => {
      const note = `File headers: from ${before} to ${after}`;
      return { id: null, stationId, time, source: 'equipment', note };
    });
  return [...inTable, ...inHeaders, ...(await knownSteps.entered(ids))].sort(
    (a, b) => a.time - b.time,
  );
}
