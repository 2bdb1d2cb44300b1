import type { Warning } from '@groundshift/diagnostics';
import { findStation, type NetworkModel, type NetworkOutcome } from '@groundshift/store';

/** Reads the solver's warnings once, so that alarms and the orbit logic never depend on stored ones. */
export function outcomeOf(network: NetworkModel, warnings: Warning[]): NetworkOutcome {
  const withCode = (wanted: string): Warning[] => warnings.filter(({ code }) => code === wanted);
  const lacksSome = withCode('satellites-without-orbits').length > 0;
  return {
    orbits: withCode('no-orbits').length > 0 ? 'none' : lacksSome ? 'some' : 'all',
    movedStationIds: withCode('reference-moved').flatMap(
      ({ station = '' }) => findStation(network, station)?.id ?? [],
    ),
  };
}
