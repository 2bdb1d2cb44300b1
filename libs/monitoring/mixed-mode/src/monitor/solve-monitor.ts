import type { Warning } from '@groundshift/diagnostics';
import { distanceM, type Ecef, toEnu } from '@groundshift/geodesy';
import { isFirstBand, isSolvedSystem, systemOf } from '@groundshift/observations';
import type { Mode, Solution, StationResult } from '@groundshift/solutions';
import { joinNotes, rejected } from '../baseline/to-solution';
import { type Correction, interpolateResiduals } from '../interpolation/correction';
import { extrapolationWarnings, planMonitor } from '../interpolation/plan';
import { describeChoice } from '../interpolation/reference-choice';
import type { Session } from '../network/product';
import type { StationData } from '../station-data';
import { type Base, reduceStation, type Rover } from '../station/reduce';
import { ModeSolver } from './modes';
import { placeMonitor, type Placement } from './placement';

/** From further off, the satellites' motion starts to look like slips, so the monitor is solved again. */
const FARTHEST_START_M = 3;
/** A table's position may come from a map, but is hardly this far off. */
const FARTHEST_FROM_TABLE_M = 200;

export function hasSecondBand({ observations }: StationData): boolean {
  return observations.tracks.some(
    ({ satellite, signal, phaseCycles }) =>
      isSolvedSystem(satellite[0]) &&
      !isFirstBand(systemOf(satellite), signal) &&
      phaseCycles.some(Number.isFinite),
  );
}

export function rejectAll(obstacle: Warning, dualFrequency: boolean): StationResult {
  const modes: Mode[] = dualFrequency ? ['direct', 'corrected', 'dual'] : ['direct', 'corrected'];
  return {
    solutions: modes.map((mode) => rejected(mode, obstacle.message)),
    // What hinders the whole session was told with its product.
    warnings: obstacle.station === undefined ? [] : [obstacle],
  };
}

/** The network's correction at a monitor, or the warning that says why there is none. */
export function correctionFor({ product }: Session, rover: Rover): Correction | Warning {
  const { references, settings } = product;
  const plan = planMonitor(rover, references, settings);
  if ('obstacle' in plan) return plan.obstacle;
  const network = { references, full: plan.choice };
  return interpolateResiduals(rover.marker, rover.first.phaseM, network, settings);
}

/** The best position among some solutions. */
export function bestPosition(solutions: Solution[]): Ecef | undefined {
  const sigmaM = (solution: Solution): number => Math.hypot(...(solution.sigmaM ?? [Infinity]));
  return solutions.filter(({ position }) => position).sort((a, b) => sigmaM(a) - sigmaM(b))[0]
    ?.position;
}

function solveFirstBandModes(
  session: Session,
  rover: Rover,
  master: Base,
): StationResult & { solver: ModeSolver } {
  const { hub = master } = session.product;
  const solver = new ModeSolver(session, rover);
  const direct = solver.direct(master);
  const correction = correctionFor(session, rover);
  if ('code' in correction) {
    const solutions = [direct, rejected('corrected', correction.message)];
    return { solver, solutions, warnings: [correction] };
  }
  const { references, weights } = correction.usual;
  const corrected = solver.corrected({
    ...correction,
    base: hub,
    references: references.map((reference, index) => ({ reference, factor: -weights[index] })),
    monitors: [{ marker: rover.marker, factor: 1 }],
  });
  const marker = corrected.position ?? rover.marker;
  const interpolation = describeChoice(marker, correction.usual);
  const warnings = extrapolationWarnings(rover.id, interpolation);
  return { solver, solutions: [direct, corrected], interpolation, warnings };
}

/** `direct` and `corrected`, which read only the monitor's first band. */
export function solvePlaced(
  session: Session,
  placement: Placement,
): StationResult & { solver: ModeSolver } {
  const from = (start: Ecef): ReturnType<typeof solveFirstBandModes> =>
    solveFirstBandModes(session, reduceStation(session.sky, placement, start), placement.master);
  const result = from(placement.start);
  const found = bestPosition(result.solutions);
  return found && distanceM(found, placement.start) > FARTHEST_START_M ? from(found) : result;
}

function misplacement({ id, marker }: StationData, found: Ecef): Warning | undefined {
  const [east, north] = toEnu(found, marker ?? found);
  const awayM = Math.hypot(east, north);
  if (awayM <= FARTHEST_FROM_TABLE_M) return undefined;
  const message = `the observations of ${id} were made ${(awayM / 1000).toFixed(1)} km from its position in the station table; check that they are this station's`;
  return { code: 'wrong-station', station: id, message };
}

/** A monitor's solutions for one session. Unusable data gives `rejected` ones, with the reason. */
export function solveMonitor(session: Session, monitor: StationData): StationResult {
  const placement = placeMonitor(session, monitor);
  const dualFrequency = hasSecondBand(monitor);
  if ('code' in placement) return rejectAll(placement, dualFrequency);
  const { solver, ...result } = solvePlaced(session, placement);
  if (dualFrequency) result.solutions.push(solver.dual(session.product.hub ?? placement.master));
  const warning = misplacement(monitor, placement.start);
  if (!warning) return result;
  return {
    ...result,
    solutions: result.solutions.map((one) => ({
      ...one,
      note: joinNotes(one.note, warning.message),
    })),
    warnings: [...result.warnings, warning],
  };
}
