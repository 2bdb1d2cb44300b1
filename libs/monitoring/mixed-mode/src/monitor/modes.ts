import type { Mode, Solution } from '@groundshift/solutions';
import { Design } from '../adjustment/design';
import { pairBands } from '../baseline/band-pair';
import { solveDualFrequency } from '../baseline/dual-frequency';
import type { Fit, Rejection } from '../baseline/fit';
import {
  type Separation,
  separationBetween,
  separationOf,
  type Term,
  zenithSigmaFromHeightM,
} from '../baseline/separation';
import { solveFirstBand } from '../baseline/single-frequency';
import { rejected, toSolution } from '../baseline/to-solution';
import { dualFrequencyErrors } from '../baseline/uncertainty';
import { correctPhase } from '../interpolation/correction';
import type { NetworkReference, Session } from '../network/product';
import type { SolverSettings } from '../settings';
import { type Carrier, singleDifference } from '../station/carrier';
import type { Base, Rover } from '../station/reduce';

/** Assumed where no reference baseline has measured it: a moderately active ionosphere. */
const ASSUMED_IONOSPHERE_PER_M = 1.5e-6;
/** Of the ionosphere over a baseline as long as the separation, a corrected arc is taken to keep this. */
const CORRECTED_ARC_SHARE = 0.15;
/** What a plane misses, unseen in the residuals, is curvature: a share that grows with the separation. */
const CURVATURE_LENGTH_M = 250_000;
const LARGEST_CURVATURE_SHARE = 0.05;
const FREE_ZENITH_SIGMA_M = 0.1;

/** The phases that make a corrected single difference. */
export interface CorrectionTerms {
  /** What the rover is differenced with: the hub, or the other monitor of a pair. */
  base: Base;
  valuesM: Float64Array;
  variances?: Float64Array;
  /** Each reference's factor in the corrected phase, usually `−α`. */
  references: { reference: NetworkReference; factor: number }[];
  /** The monitors' terms. */
  monitors: Term[];
}

function zenithSigmaM({ monitorTroposphere }: SolverSettings, separation: Separation): number {
  if (monitorTroposphere === 'auto') return zenithSigmaFromHeightM(separation);
  return monitorTroposphere === 'estimate' ? FREE_ZENITH_SIGMA_M : 0;
}

/** The shares of an uncorrected baseline's ionosphere that bias an arc, and that shift the position unseen. */
function ionosphereShares(mode: Mode, { distanceM }: Separation): { arc: number; hidden: number } {
  if (mode !== 'corrected') return { arc: 1, hidden: 1 };
  const hidden = Math.min(LARGEST_CURVATURE_SHARE, distanceM / CURVATURE_LENGTH_M);
  return { arc: CORRECTED_ARC_SHARE, hidden };
}

/** Solves one rover in each mode. They share its geometry. */
export class ModeSolver {
  /** What each mode's solution was made from, so that its integers can be audited. */
  readonly fits = new Map<Mode, Fit | Rejection>();
  private readonly design: Design;

  constructor(
    private readonly session: Session,
    private readonly rover: Rover,
  ) {
    this.design = new Design(session.sky, session.product.session, rover.geometry);
  }

  direct(base: Base): Solution {
    const carrier = singleDifference(this.rover.first, base.first);
    const separation = separationBetween(this.rover.marker, base.marker);
    return this.firstBand('direct', { carrier }, { separation, references: [base.id] });
  }

  corrected({ base, valuesM, variances, references, monitors }: CorrectionTerms): Solution {
    const carrier = correctPhase(singleDifference(this.rover.first, base.first), valuesM);
    const terms = references.map(({ reference: { marker }, factor }) => ({ marker, factor }));
    const heldM2 = [0, 1, 2].map((axis) =>
      references.reduce(
        (sum, one) => sum + one.factor ** 2 * (one.reference.movedM2?.[axis] ?? 0),
        0,
      ),
    );
    return this.firstBand(
      'corrected',
      { carrier, variances },
      {
        separation: separationOf([...monitors, ...terms]),
        references: references.map(({ reference }) => reference.id),
        heldM2,
      },
    );
  }

  dual(base: Base): Solution {
    const { rover } = this;
    const bands = pairBands(this.session.sky, rover, base);
    if (!bands)
      return rejected('dual', `${rover.id} and ${base.id} share no second band`, [base.id]);
    const separation = separationBetween(rover.marker, base.marker);
    const fit = solveDualFrequency(this.design, bands, { separation, held: false });
    this.fits.set('dual', fit);
    const hidden = dualFrequencyErrors(separation);
    return toSolution('dual', fit, { origin: rover.marker, references: [base.id], hidden });
  }

  private firstBand(
    mode: 'direct' | 'corrected',
    phases: { carrier: Carrier; variances?: Float64Array },
    {
      separation,
      references,
      heldM2,
    }: { separation: Separation; references: string[]; heldM2?: number[] },
  ): Solution {
    const { settings, ionospherePerM = ASSUMED_IONOSPHERE_PER_M } = this.session.product;
    const shares = ionosphereShares(mode, separation);
    const ionosphereM = ionospherePerM * separation.distanceM;
    const fit = solveFirstBand(this.design, {
      ...phases,
      zenithSigmaM: zenithSigmaM(settings, separation),
      ionosphereM: shares.arc * ionosphereM,
    });
    this.fits.set(mode, fit);
    const followsWeather = settings.monitorTroposphere === 'estimate';
    const hidden = { separation, ionosphereM: shares.hidden * ionosphereM, followsWeather, heldM2 };
    return toSolution(mode, fit, { origin: this.rover.marker, references, hidden });
  }
}
