import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { MODES } from '@groundshift/solutions';
import { nanshaScenario, type ScenarioChanges } from '@groundshift/simulation';
import {
  auditIntegers,
  cyclesOfTheDay,
  fixedFits,
  simulatedCycles,
  type TrueCycles,
} from './integer-audit.fixture';
import { type Network, simulatedNetwork, solveSession, solveSessions } from './network.fixture';
import type { Judged } from './statistics.fixture';

/** A solution, with the number of its integers that were judged and found wrong. */
export interface Audited extends Judged {
  id: string;
  judged: number;
  wrong: number;
}

function auditSession(
  network: Network,
  { span, session, results, alone, wide, joined }: ReturnType<typeof solveSessions>[number],
  truthOf: (id: string, base: string) => TrueCycles,
) {
  return Object.entries(results).flatMap(([id, { solutions }]) => {
    const fitsAlone = fixedFits(session, network.data(id, span));
    const aided = results[id] === alone[id] ? [] : fixedFits(joined(), network.data(id, wide));
    const fits = [...fitsAlone, ...aided];
    return solutions.map((solution) => {
      const own = solution.status === 'fixed' && fits.find(({ mode }) => mode === solution.mode);
      const audit = own ? auditIntegers(own.fit, truthOf(id, own.base)) : { judged: 0, wrong: 0 };
      return { id, solution, ...audit };
    });
  });
}

/** A real day in short sessions, against the whole day's position and dual-frequency integers. */
export function realShortSessions(network: Network, hours: number): Audited[] {
  const [day] = network.sessions(DAY_S);
  const whole = solveSession(network, day);
  const known = new Map<string, TrueCycles>();
  const truthOf = (id: string, base: string) => {
    if (whole.results[id].solutions.length < MODES.length) return () => undefined;
    if (!known.has(id + base)) known.set(id + base, cyclesOfTheDay(network, [id, base], day));
    return known.get(id + base)!;
  };
  return solveSessions(network, hours * HOUR_S)
    .flatMap((one) => auditSession(network, one, truthOf))
    .map((one) => ({ ...one, truth: whole.solution(one.id, one.solution.mode).position! }));
}

/** Simulated Nansha hour by hour, against the simulator's positions and integers. */
export function simulatedHours(changes: ScenarioChanges): Audited[] {
  const network = simulatedNetwork(nanshaScenario(changes));
  const { simulation } = network;
  return solveSessions(network, HOUR_S).flatMap((hour) =>
    auditSession(network, hour, (id, base) =>
      simulatedCycles(simulation, [id, base], hour.wide),
    ).map((one) => ({
      ...one,
      truth: simulation.truePosition(one.id, hour.span),
    })),
  );
}
