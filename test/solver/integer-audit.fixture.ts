import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Session } from '@groundshift/mixed-mode';
import type { Simulation } from '@groundshift/simulation';
import type { StationData } from '@groundshift/stations';
import type { Fit } from '../../libs/monitoring/mixed-mode/src/baseline/fit';
import { placeMonitor } from '../../libs/monitoring/mixed-mode/src/monitor/placement';
import {
  fitMonitor,
  hasSecondBand,
} from '../../libs/monitoring/mixed-mode/src/monitor/solve-monitor';
import { isSecondBand } from '../../libs/monitoring/mixed-mode/src/sky/channels';
import { type Network, solveSession } from './network.fixture';

/** The first-band cycles between two stations, up to a constant; undefined where they are unknown. */
export type TrueCycles = (satellite: string, time: GpsTime) => number | undefined;

/** A monitor's fixed fits, each with the reference that its integers count from. */
export function fixedFits(session: Session, monitor: StationData) {
  const placement = placeMonitor(session, monitor);
  if ('code' in placement) return [];
  const { hub = placement.master } = session.product;
  return fitMonitor(session, placement, hasSecondBand(monitor)).fits.flatMap(({ mode, fit }) =>
    fit.status === 'fixed'
      ? { mode, fit, base: mode === 'direct' ? placement.master.id : hub.id }
      : [],
  );
}

/** How many fixed arcs could be judged, and how many of them differ from the truth as most do not. */
export function auditIntegers({ attempt }: Fit, truth: TrueCycles) {
  const { arcs, integers } = attempt;
  const { cycles } = integers;
  const excesses = new Map<number, number[]>();
  arcs.list.forEach(({ satellite, channel, start, end, datum }, arc) => {
    if (isSecondBand(channel)) return;
    const excess = cycles[arc] - (truth(satellite, (start + end) / 2) ?? NaN);
    if (!Number.isNaN(excess)) excesses.set(datum, [...(excesses.get(datum) ?? []), excess]);
  });
  const groups = [...excesses.values()];
  const agreeing = (group: number[]) =>
    Math.max(...group.map((one) => group.filter((other) => other === one).length));
  return {
    judged: groups.flat().length,
    wrong: groups.reduce((sum, group) => sum + group.length - agreeing(group), 0),
  };
}

export function simulatedCycles(simulation: Simulation, ids: string[], span: TimeSpan): TrueCycles {
  const [rover, base] = ids.map((id) => {
    const arcs = simulation.trueAmbiguities(id, span).filter(({ signal }) => signal === '1C');
    return (satellite: string, time: GpsTime) =>
      arcs.findLast((arc) => arc.satellite === satellite && arc.start <= time)?.cycles ?? NaN;
  });
  return (satellite, time) => rover(satellite, time) - base(satellite, time);
}

/** The integers of a real monitor's dual-frequency solution over a whole day. */
export function cyclesOfTheDay(network: Network, [id, base]: string[], day: TimeSpan): TrueCycles {
  const { session } = solveSession(network, day, { references: [base] });
  const { fit } = fixedFits(session, network.data(id, day)).find(({ mode }) => mode === 'dual')!;
  return (satellite, time) =>
    fit.attempt.integers.cycles[
      fit.attempt.arcs.list.findIndex(
        (arc) => arc.satellite === satellite && arc.start <= time && time <= arc.end,
      )
    ];
}
