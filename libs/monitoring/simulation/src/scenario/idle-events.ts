import type { Warning } from '@groundshift/diagnostics';
import type { SatelliteId } from '@groundshift/observations';
import type { Scenario } from './scenario';

/** Events that leave no trace in the data. They are no error: a scenario may be run in part. */
export function idleEvents(scenario: Scenario, satellites: SatelliteId[]): Warning[] {
  const { days, stations, outages } = scenario;
  const events = [
    ...stations.flatMap(({ id, steps, antennas }) => [
      ...steps.map(({ day }) => ({ name: `The step of ${id}`, day })),
      ...antennas.map(({ fromDay }) => ({ name: `The antenna change of ${id}`, day: fromDay })),
    ]),
    ...outages.map(({ station = 'all stations', day }) => ({
      name: `The outage of ${station}`,
      day,
    })),
  ];
  const late = events
    .filter(({ day }) => day >= days)
    .map(
      ({ name, day }) =>
        `${name} on day ${day} comes after the last day, which is day ${days - 1}.`,
    );
  const absent = outages
    .filter(({ satellite }) => satellite !== undefined && !satellites.includes(satellite))
    .map(({ satellite }) => `An outage names ${satellite}, which is not simulated.`);
  return [...late, ...absent].map((message) => ({ code: 'idle-event', message, leftOut: true }));
}
