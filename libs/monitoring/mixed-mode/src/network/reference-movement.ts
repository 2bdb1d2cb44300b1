import { chiSquare, type Gaussian } from '@groundshift/estimation';
import type { Enu, GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import { sum } from 'd3-array';
import { sizeOf } from '../baseline/attempt';
import { movementOf } from '../baseline/fit';
import { episodesOf, sizeOfEpisode } from '../movement/episodes';
import { NO_SHIFT, type Shift, sigmasOf } from '../movement/motion';
import { type Lead, NO_LEAD } from '../movement/search';
import type { Spoke, SpokeFit } from './star';

/** What one reference did, as the baselines of the whole network show it. */
export interface ReferencePath {
  shifts: (Shift & { sigmaM: Enu })[];
  /** Those within the session. */
  movements: Movement[];
  /** East, north and up variances of all its shifts together. */
  variancesM2: number[];
}

/** The other references are taken to be still if each of their baselines stays under this χ². */
const STILL_CHI_SQUARE = 16;
/** One reference must explain a movement by this much better than any other. */
const DECIDING_CHI_SQUARE = 9;

function shiftsOf({ fit }: Spoke): Shift[] {
  return fit.status === 'rejected' ? [] : fit.shifts;
}

/** Solves the spokes again until all have the same shifts, each with sizes of its own. */
function withCommonShifts(spokes: Spoke[], solve: (spoke: Spoke, lead: Lead) => Spoke): Spoke[] {
  const timesOf = (shifts: Shift[]): Shift[] =>
    shifts.map((one) => ({ ...one, sizeM: NO_SHIFT, prior: undefined }));
  const [first, ...others] = spokes.toSorted((a, b) => shiftsOf(b).length - shiftsOf(a).length);
  const solved = [first];
  let common = shiftsOf(first);
  for (const spoke of others) {
    const watch = shiftsOf(spoke).length > 0 ? NO_LEAD.watch : undefined;
    solved.push(solve(spoke, { shifts: timesOf(common), watch }));
    if (shiftsOf(solved[solved.length - 1]).length > common.length)
      common = shiftsOf(solved[solved.length - 1]);
  }
  return solved.map((one) =>
    shiftsOf(one).length === common.length ? one : solve(one, { shifts: timesOf(common) }),
  );
}

/** The weighted mean of some estimates of one shift, axis by axis. They share the hub's errors, so it is no surer. */
function meanOf(sizes: Gaussian[], sign: number): { sizeM: Enu; sigmaM: Enu } {
  const weightsOf = (axis: number): number[] => sizes.map((size) => sigmasOf(size)[axis] ** -2);
  const along = (axis: number): number =>
    (sign * sum(weightsOf(axis), (weight, at) => weight * sizes[at].mean[axis])) /
    sum(weightsOf(axis));
  const sigmaM = (axis: number): number => Math.sqrt(sizes.length / sum(weightsOf(axis)));
  return { sizeM: [along(0), along(1), along(2)], sigmaM: [sigmaM(0), sigmaM(1), sigmaM(2)] };
}

/** The place of the spoke whose reference alone explains these sizes, or -1 for the hub. */
function whoMoved(sizes: Gaussian[]): number | undefined {
  const { sizeM } = meanOf(sizes, 1);
  const ofHub = sum(sizes, ({ mean, covariance }) =>
    chiSquare({ mean: mean.map((valueM, axis) => valueM - sizeM[axis]), covariance }),
  );
  const all = sizes.map(chiSquare);
  const [best, second] = [
    { place: -1, misfit: ofHub },
    ...all.map((_, place) => ({ place, misfit: sum(all.toSpliced(place, 1)) })),
  ].sort((a, b) => a.misfit - b.misfit);
  const isClear = second.misfit - best.misfit >= DECIDING_CHI_SQUARE;
  return isClear && best.misfit <= STILL_CHI_SQUARE * (sizes.length - 1) ? best.place : undefined;
}

/**
 * Tells which reference made each movement that the baselines show: the hub if all show it alike, and
 * another if only its own does. With two references, or if several move at once, nobody is named.
 */
export function attributeMovements(
  { hubId, spokes, session }: { hubId: string; spokes: Spoke[]; session: TimeSpan },
  solve: (spoke: Spoke, lead: Lead) => Spoke,
): Map<string, ReferencePath> {
  const paths = new Map<string, ReferencePath>();
  const usable = spokes.filter(({ fit }) => fit.status !== 'rejected');
  if (usable.length < 2 || usable.every((one) => shiftsOf(one).length === 0)) return paths;
  const all = withCommonShifts(usable, solve).flatMap(({ id, fit }) =>
    fit.status === 'rejected' ? [] : { id, fit },
  );
  const [{ fit: model }] = all;
  const same = ({ attempt }: SpokeFit, shifts: Shift[]): Shift[] =>
    shifts.flatMap(
      ({ start, end }) =>
        attempt.shifts.find((one) => one.start === start && one.end === end) ?? [],
    );
  for (const episode of episodesOf(model.attempt)) {
    const seeing = all.filter(
      ({ fit }) => same(fit, episode.shifts).length === episode.shifts.length,
    );
    const sizesOver = (among: typeof all, span?: GpsTime[]): Gaussian[] =>
      among.map(({ fit }) =>
        sizeOfEpisode(fit.attempt, { ...episode, shifts: same(fit, episode.shifts) }, span),
      );
    const place = seeing.length > 1 ? whoMoved(sizesOver(seeing)) : undefined;
    if (place === undefined) continue;
    const [id, sign, own] =
      place < 0 ? [hubId, -1, seeing] : [seeing[place].id, 1, [seeing[place]]];
    const path = paths.get(id) ?? { shifts: [], movements: [], variancesM2: [0, 0, 0] };
    paths.set(id, path);
    for (const shift of episode.shifts) {
      const sizes = own.map(({ fit }) =>
        sizeOf(fit.attempt.best, fit.attempt.shifts.indexOf(same(fit, [shift])[0])),
      );
      path.shifts.push({ ...shift, ...meanOf(sizes, sign) });
    }
    if (episode.end < session.start || episode.start >= session.end) continue;
    const movement = movementOf(
      own[0].fit.attempt,
      episode,
      model.shifts.find(({ start }) => start === episode.start)?.detected ?? episode.start,
    );
    const { sizeM, sigmaM } = meanOf(
      sizesOver(own, episode.kind === 'creep' ? [movement.time, movement.end] : undefined),
      sign,
    );
    path.movements.push({ ...movement, displacementM: sizeM, sigmaM });
    path.variancesM2 = path.variancesM2.map((valueM2, axis) => valueM2 + sigmaM[axis] ** 2);
  }
  return paths;
}
