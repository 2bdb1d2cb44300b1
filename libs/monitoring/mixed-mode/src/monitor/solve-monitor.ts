import type { Warning } from '@groundshift/diagnostics';
import { distanceM, type Ecef, type GpsTime, toEnu } from '@groundshift/geodesy';
import { isFirstBand, isSolvedSystem, systemOf } from '@groundshift/observations';
import {
  type Mode,
  movementsOf,
  REFERENCES_FOR_CORRECTION,
  type Solution,
  type SolveOptions,
  type StationResult,
} from '@groundshift/solutions';
import type { StationData } from '@groundshift/stations';
import { least } from 'd3-array';
import { joinNotes, type ModeFit, rejected, toSolution } from '../baseline/to-solution';
import { type Correction, interpolateResiduals } from '../interpolation/correction';
import { extrapolationWarnings, planMonitor } from '../interpolation/plan';
import { describeChoice } from '../interpolation/reference-choice';
import { movedWarnings } from '../movement/wording';
import type { Session } from '../network/product';
import { unsolvedCause } from '../station/data-fault';
import { reduceStation, type Rover } from '../station/reduce';
import { bestEpochs } from './best-epochs';
import { type CorrectionTerms, type Economies, leaderOf, ModeSolver } from './modes';
import { placeMonitor, type Placement } from './placement';

/** From further off, the model is no longer linear in the position, so the monitor is solved again. */
const FARTHEST_START_M = 15;
/** A table's position may come from a map, but is hardly this far off. */
const FARTHEST_FROM_TABLE_M = 200;

export interface MonitorOptions extends SolveOptions, Economies {
  /** Positions by epoch begin here. Default: with the session. */
  epochsFrom?: GpsTime;
}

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
export function correctionFor({ product, sky }: Session, rover: Rover): Correction | Warning {
  const { references, settings } = product;
  const plan = planMonitor(rover, references, settings);
  if ('obstacle' in plan) return plan.obstacle;
  const network = { rows: sky, references, full: plan.choice };
  return interpolateResiduals(rover.marker, rover.first.phaseM, network, settings);
}

/** The best position among some fits. */
export function bestPosition(fits: ModeFit[]): Ecef | undefined {
  const solved = fits.map(toSolution).filter(({ position }) => position);
  return least(solved, ({ sigmaM = [] }) => Math.hypot(...sigmaM))?.position;
}

/** A monitor's fits, with the correction that they used. */
interface MonitorFits {
  fits: ModeFit[];
  correction: Correction | Warning;
}

function fitAt(
  session: Session,
  placement: Placement,
  start: Ecef,
  economies: Economies,
): MonitorFits & { dual(): ModeFit } {
  const { hub = placement.master, patchedHub = hub.first } = session.product;
  const rover = reduceStation(session.sky, placement, start);
  const solver = new ModeSolver(session, rover, economies);
  const correction = correctionFor(session, rover);
  const terms: CorrectionTerms | string =
    'code' in correction
      ? correction.message
      : {
          ...correction,
          base: { ...hub, first: patchedHub },
          references: correction.usual.references.map((reference, index) => ({
            reference,
            factor: -correction.usual.weights[index],
          })),
          monitors: [{ marker: rover.marker, factor: 1 }],
        };
  const fits = solver.firstBand(placement.master, terms);
  return { fits, correction, dual: () => solver.dual(hub, terms, leaderOf(fits)) };
}

/** `direct` and `corrected`, which read only the monitor's first band, and then `dual` if it is wanted. */
export function fitMonitor(
  session: Session,
  placement: Placement,
  dualFrequency: boolean,
  economies: Economies = {},
): MonitorFits {
  const first = fitAt(session, placement, placement.start, economies);
  const found = bestPosition(first.fits);
  const isFar = found && distanceM(found, placement.start) > FARTHEST_START_M;
  const settled = isFar ? fitAt(session, placement, found, economies) : first;
  return {
    fits: [...settled.fits, ...(dualFrequency ? [settled.dual()] : [])],
    correction: settled.correction,
  };
}

/** Where too few other references vouch for the master, a monitor's movement may be the master's. */
function movementWarnings(
  { product }: Session,
  { id, master }: Placement,
  solutions: Solution[],
): Warning[] {
  const alone = ` against ${master.id}. No other reference checks ${master.id}, so either may have moved; if all the monitors show the same, it is ${master.id}`;
  return movedWarnings(
    id,
    movementsOf(solutions),
    product.references.length < REFERENCES_FOR_CORRECTION ? alone : '',
  );
}

function misplacement({ id, marker }: StationData, found: Ecef): Warning | undefined {
  const [east, north] = toEnu(found, marker ?? found);
  const awayM = Math.hypot(east, north);
  if (awayM <= FARTHEST_FROM_TABLE_M) return undefined;
  const message = `the observations of ${id} were made ${(awayM / 1000).toFixed(1)} km from its position in the station table; check that they are this station's`;
  return { code: 'wrong-station', station: id, message };
}

/** A monitor's solutions for one session. Unusable data gives `rejected` ones, with the reason. */
export function solveMonitor(
  session: Session,
  monitor: StationData,
  options: MonitorOptions = {},
): StationResult {
  const placement = placeMonitor(session, monitor);
  const dualFrequency = hasSecondBand(monitor);
  const { master } = session.product;
  const trueCause = (): Warning | undefined => master && unsolvedCause(monitor, master.grid);
  if ('code' in placement) return rejectAll(trueCause() ?? placement, dualFrequency);
  const { fits, correction } = fitMonitor(session, placement, dualFrequency, options);
  const cause = bestPosition(fits) ? undefined : trueCause();
  if (cause) return rejectAll(cause, dualFrequency);
  const misplaced = misplacement(monitor, placement.start);
  const solutions = fits
    .map(toSolution)
    .map((one) => ({ ...one, note: joinNotes(one.note, misplaced?.message) }));
  const marker = solutions.find(({ mode }) => mode === 'corrected')?.position ?? fits[0].origin;
  const interpolation = 'code' in correction ? undefined : describeChoice(marker, correction.usual);
  const warnings = [
    ...('code' in correction ? [correction] : []),
    ...(interpolation ? extrapolationWarnings(monitor.id, interpolation) : []),
    ...(misplaced ? [misplaced] : []),
    ...movementWarnings(session, placement, solutions),
  ];
  return {
    solutions,
    interpolation,
    warnings,
    ...(options.epochs && { epochs: bestEpochs(fits, options.epochsFrom) }),
  };
}
