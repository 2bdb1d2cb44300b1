import { distanceM } from '@groundshift/geodesy';
import type { Mode, SolverSettings } from '@groundshift/solutions';
import { aboutZero, type ParameterBlock, shiftBlock } from '../adjustment/blocks';
import { type Sights } from '../adjustment/sights';
import { correctIonosphere, pairBands } from '../baseline/band-pair';
import { type Baseline, type Rejection, rejection, type SolvedSpan } from '../baseline/baseline';
import { dualFrequencyErrors, solveDualFrequency } from '../baseline/dual-frequency';
import { type Fit, solveBaseline } from '../baseline/fit';
import {
  type ExpectedIonosphere,
  FEARED_IONOSPHERE_PER_M,
  weighBands,
} from '../baseline/ionosphere-weighting';
import { ASSUMED_IONOSPHERE_PER_M, ownIonospherePerM } from '../baseline/own-ionosphere';
import {
  type Separation,
  separationBetween,
  separationOf,
  type Term,
  zenithSigmaFromHeightM,
} from '../baseline/separation';
import { plainBaseline, type PlainDifferences } from '../baseline/single-frequency';
import type { ModeFit } from '../baseline/to-solution';
import { wanderM } from '../baseline/uncertainty';
import { type Correction } from '../interpolation/correction';
import { follow, leadOf } from '../movement/lead';
import { shareAt } from '../movement/motion';
import type { NetworkReference, Session } from '../network/product';
import { countPresent } from '../sky/rows';
import { singleDifference } from '../station/carrier';
import type { Base, Rover } from '../station/reduce';

/** Of the ionosphere over a baseline as long as the separation, a corrected arc is taken to keep this. */
const CORRECTED_ARC_SHARE = 0.15;
/** What a plane misses, unseen in the residuals, is curvature: a share that grows with the separation. */
const CURVATURE_LENGTH_M = 250_000;
const LARGEST_CURVATURE_SHARE = 0.05;
const FREE_ZENITH_SIGMA_M = 0.1;
/** Under more ionosphere than a quarter of a cycle, right integers would still leave `direct` centimetres off, so it borrows none. */
const LARGEST_BORROWING_IONOSPHERE_M = 0.048;
/** Other references have other errors in their coordinates and antennas, and shift a monitor by about this. */
const DETOUR = aboutZero([0.007, 0.007, 0.015]);
/** `dual` takes the correction only if that costs it hardly any data. */
const LEAST_CORRECTED_SHARE = 0.9;

const NOT_NEEDED = rejection('the corrected solution leaves nothing for this mode to add');

/** The phases that make a corrected single difference. */
export interface CorrectionTerms {
  /** What the rover is differenced with: the hub, or the other monitor of a pair. */
  base: Base;
  valuesM: Float64Array;
  /** The ionosphere's part of `valuesM`. */
  ionosphereM(): Float64Array;
  variances?: Float64Array;
  /** Marks the rows whose references are not those of their satellite's row before. */
  seams?: Uint8Array;
  detours: Correction['detours'];
  /** Each reference's factor in the corrected phase, usually `−α`. */
  references: { reference: NetworkReference; factor: number }[];
  /** The monitors' terms. */
  monitors: Term[];
}

/** What a window that is solved again and again can leave out. */
export interface Economies extends Pick<SolvedSpan, 'searchedUntil'> {
  /** Whether to leave out the other modes if `corrected` is fixed wherever they have data. */
  onlyNeededModes?: boolean;
}

/** A mode's baseline before it is solved. */
type Plan = Omit<ModeFit, 'fit'> & { baseline: Baseline };

function zenithSigmaM({ monitorTroposphere }: SolverSettings, separation: Separation): number {
  if (monitorTroposphere === 'auto') return zenithSigmaFromHeightM(separation);
  return monitorTroposphere === 'estimate' ? FREE_ZENITH_SIGMA_M : 0;
}

function correctedSeparation({ monitors, references }: CorrectionTerms): Separation {
  return separationOf([
    ...monitors,
    ...references.map(({ reference: { marker }, factor }) => ({ marker, factor })),
  ]);
}

/** What is uncertain in a correction: the sizes of the references' own shifts, and any change of references. */
function doubtsOf({ references, detours }: CorrectionTerms): ParameterBlock[] {
  const ofPaths = references.flatMap(({ reference: { doubts = [] }, factor }) =>
    doubts.map((doubt) =>
      shiftBlock(aboutZero(doubt.sigmaM.map((sigmaM) => Math.abs(factor) * sigmaM)), (time) =>
        shareAt(doubt, time),
      ),
    ),
  );
  const ofDetours = detours.map((spans) =>
    shiftBlock(DETOUR, (time) =>
      Number(spans.some(({ start, end }) => time >= start && time <= end)),
    ),
  );
  return [...ofPaths, ...ofDetours];
}

/** Solves one rover in each mode. They share its geometry. */
export class ModeSolver {
  private readonly sights: Sights;
  private readonly span: SolvedSpan;
  private ionospherePerM: number;
  /** Whether `corrected` has left the other modes nothing to add that is wanted. */
  private isSettled = false;

  constructor(
    private readonly session: Session,
    private readonly rover: Rover,
    private readonly economies: Economies = {},
  ) {
    this.span = { ...session.product.session, searchedUntil: economies.searchedUntil };
    this.sights = rover.sights;
    this.ionospherePerM = session.product.ionospherePerM ?? ASSUMED_IONOSPHERE_PER_M;
  }

  /** `direct` and then `corrected`, which is rejected for the reason given if there is no correction. */
  firstBand(base: Base, correction: CorrectionTerms | string): [ModeFit, ModeFit] {
    if (this.session.product.ionospherePerM === undefined) {
      const lengthM = distanceM(this.rover.marker, base.marker);
      this.ionospherePerM = ownIonospherePerM(() => this.directPlan(base).baseline, lengthM);
    }
    const plan = typeof correction === 'string' ? undefined : this.correctedPlan(correction);
    const first = plan ? solveBaseline(plan.baseline) : rejection(correction as string);
    const sharesIntegers = typeof correction !== 'string' && correction.base.id === base.id;
    const { baseline, ...direct } = this.directPlan(
      base,
      sharesIntegers && first.status === 'fixed' ? first : undefined,
    );
    this.isSettled =
      this.economies.onlyNeededModes === true &&
      first.status === 'fixed' &&
      !leadOf(first, baseline).watch;
    const [corrected, fit] = this.isSettled ? [first, NOT_NEEDED] : follow(first, baseline);
    const { references = [], hidden = direct.hidden } = plan ?? {};
    return [
      { ...direct, fit },
      { mode: 'corrected', fit: corrected, origin: direct.origin, references, hidden },
    ];
  }

  /** `leader` is the best of the first band's fits. */
  dual(base: Base, correction: CorrectionTerms | string, leader: Fit | Rejection): ModeFit {
    const { rover, sights } = this;
    const { sky, product } = this.session;
    const separation = separationBetween(rover.marker, base.marker);
    const about = { mode: 'dual' as const, origin: rover.marker, references: [base.id] };
    const measured = pairBands(sky, rover, base);
    // An antenna's two phase centres lie centimetres apart. Unless that cancels or is calibrated, a
    // weighting that followed the weather would move the position from one session to the next.
    const mayAdapt = rover.phaseCentre === base.phaseCentre && product.ionospherePerM !== undefined;
    const all = { first: 0, end: sky.rowCount };
    const isCorrected =
      mayAdapt &&
      typeof correction !== 'string' &&
      correction.base.id === base.id &&
      correction.references.every(({ reference }) => reference.phaseCentre === base.phaseCentre) &&
      countPresent(correction.valuesM, all) >=
        LEAST_CORRECTED_SHARE * countPresent(measured?.first.phaseM ?? correction.valuesM, all);
    const expected = isCorrected
      ? this.ionosphere('corrected', correctedSeparation(correction))
      : this.ionosphere('direct', separation);
    const weighting = weighBands(
      expected,
      mayAdapt ? expected.arcM : FEARED_IONOSPHERE_PER_M * separation.distanceM,
    );
    const hidden = dualFrequencyErrors({ separation, weighting });
    if (this.isSettled) return { ...about, hidden, fit: NOT_NEEDED };
    if (!measured)
      return {
        ...about,
        hidden,
        fit: rejection(`${rover.id} and ${base.id} share no second band`),
      };
    const bands = isCorrected
      ? correctIonosphere(sky, measured, correction.ionosphereM())
      : measured;
    const lead = leadOf(leader, { sights, valuesM: bands.second.phaseM });
    const request = {
      session: this.span,
      separation,
      weighting,
      held: false,
      lead,
      mimickingM: this.cautious(hidden.ionosphereM),
    };
    return { ...about, hidden, fit: solveDualFrequency(sights, bands, request) };
  }

  private directPlan(base: Base, lender?: Fit): Plan {
    const carrier = singleDifference(this.rover.first, base.first);
    const separation = separationBetween(this.rover.marker, base.marker);
    const mayBorrow = this.ionosphere('direct', separation).arcM <= LARGEST_BORROWING_IONOSPHERE_M;
    const phases = { carrier, lender: mayBorrow ? lender?.attempt : undefined };
    return this.plan('direct', phases, { separation, references: [base.id] });
  }

  private correctedPlan(correction: CorrectionTerms): Plan {
    const { base, valuesM, variances, seams, references } = correction;
    const carrier = singleDifference(this.rover.first, base.first, valuesM);
    const heldM2 = [0, 1, 2].map((axis) =>
      references.reduce(
        (sum, one) => sum + one.factor ** 2 * (one.reference.movedM2?.[axis] ?? 0),
        0,
      ),
    );
    return this.plan(
      'corrected',
      { carrier, variances, seams, blocks: doubtsOf(correction) },
      {
        separation: correctedSeparation(correction),
        references: references.map(({ reference }) => reference.id),
        heldM2,
      },
    );
  }

  private ionosphere(mode: Mode, { distanceM }: Separation): ExpectedIonosphere {
    const wholeM = this.ionospherePerM * distanceM;
    if (mode !== 'corrected') return { arcM: wholeM, hiddenM: wholeM };
    const curvature = Math.min(LARGEST_CURVATURE_SHARE, distanceM / CURVATURE_LENGTH_M);
    return { arcM: CORRECTED_ARC_SHARE * wholeM, hiddenM: curvature * wholeM };
  }

  /** A baseline that judges its own ionosphere may take it for too calm, so movement is held to the usual one. */
  private cautious(expectedM: number): number {
    const isMeasured = this.session.product.ionospherePerM !== undefined;
    return isMeasured
      ? expectedM
      : expectedM * Math.max(1, ASSUMED_IONOSPHERE_PER_M / this.ionospherePerM);
  }

  private plan(
    mode: Mode,
    phases: Pick<PlainDifferences, 'carrier' | 'variances' | 'seams' | 'blocks' | 'lender'>,
    {
      separation,
      references,
      heldM2,
    }: { separation: Separation; references: string[]; heldM2?: number[] },
  ): Plan {
    const { settings } = this.session.product;
    const { arcM, hiddenM } = this.ionosphere(mode, separation);
    const followsWeather = settings.monitorTroposphere === 'estimate';
    const hidden = { separation, ionosphereM: hiddenM, followsWeather, heldM2 };
    const baseline = plainBaseline(this.sights, this.span, {
      ...phases,
      zenithM: zenithSigmaM(settings, separation),
      wanderM: wanderM(hidden),
      mimickingM: this.cautious(hiddenM),
      ionosphereM: arcM,
    });
    return { mode, baseline, origin: this.rover.marker, references, hidden };
  }
}

/** The first band's fit whose account of the antenna's movement `dual` should follow. */
export function leaderOf([direct, corrected]: ModeFit[]): Fit | Rejection {
  return corrected.fit.status === 'fixed' ? corrected.fit : direct.fit;
}
