import { Cholesky, type Gaussian } from '@groundshift/estimation';
import { type Enu, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import { ZENITH } from '@groundshift/kernels';
import type { Arc } from './arcs';

/** One kind of parameter of the adjustment. A new kind needs only a new block. */
export interface ParameterBlock {
  /** What is known of its parameters beforehand. */
  prior: Gaussian;
  /** Calls `link` for each parameter that acts on one of the rover's quantities at a time. */
  atTime?(time: GpsTime, link: (parameter: number, quantity: number, factor: number) => void): void;
  /** Calls `link` for each parameter that adds a constant to an arc's phase. */
  onArc?(arc: Arc, link: (parameter: number, factor: number) => void): void;
}

/** A prior of zero has no inverse. */
const SMALLEST_PRIOR_M = 1e-5;

/** Parameters that are near zero, and independent of each other. */
export function aboutZero(sigmasM: readonly number[]): Gaussian {
  const size = sigmasM.length;
  const covariance = new Float64Array(size * size);
  sigmasM.forEach(
    (sigmaM, at) => (covariance[at * (size + 1)] = Math.max(sigmaM, SMALLEST_PRIOR_M) ** 2),
  );
  return { mean: new Float64Array(size), covariance };
}

/** A shift east, north and up, of which a share applies at each time. */
export function shiftBlock(
  prior: Gaussian,
  share: (time: GpsTime) => number = () => 1,
): ParameterBlock {
  return {
    prior,
    atTime(time, link) {
      const factor = share(time);
      if (factor !== 0) for (let axis = 0; axis < 3; axis++) link(axis, axis, factor);
    },
  };
}

/** A quantity that changes slowly and at random. */
interface Process {
  quantity: number;
  sigmaM: number;
  /** The time between its knots, between which it is linear. */
  stepS: number;
  /** This share of its variance never changes. The rest is forgotten over `WEATHER_MEMORY_S`. */
  lasting: number;
}

const WEATHER_MEMORY_S = 2 * HOUR_S;
/** Bounds the equations of data that spans days. */
const MOST_STEPS = 30;
/** A smaller process changes no position by a tenth of a millimetre. */
const NEGLIGIBLE_M = 0.0002;

function processBlocks(span: TimeSpan, process: Process): ParameterBlock[] {
  const { quantity, sigmaM, lasting } = process;
  if (sigmaM < NEGLIGIBLE_M) return [];
  const stepS = process.stepS * Math.ceil((span.end - span.start + 1) / process.stepS / MOST_STEPS);
  const firstStep = Math.floor(span.start / stepS);
  const size = Math.floor(span.end / stepS) - firstStep + 2;
  const covariance = new Float64Array(size * size).map((_, at) => {
    const apartS = Math.abs(Math.floor(at / size) - (at % size)) * stepS;
    return sigmaM ** 2 * (lasting + (1 - lasting) * Math.exp(-apartS / WEATHER_MEMORY_S));
  });
  const atTime: ParameterBlock['atTime'] = (time, link) => {
    const knot = Math.floor(time / stepS) - firstStep;
    const share = (time % stepS) / stepS;
    link(knot, quantity, 1 - share);
    link(knot + 1, quantity, share);
  };
  return [{ prior: { mean: new Float64Array(size), covariance }, atTime }];
}

/** The rover's zenith delay less the base's, with a knot every hour. */
export function zenithBlocks(span: TimeSpan, sigmaM: number): ParameterBlock[] {
  return processBlocks(span, { quantity: ZENITH, sigmaM, stepS: HOUR_S, lasting: 0.5 });
}

const WANDER_STEPS = 8;
const SHORTEST_WANDER_STEP_S = HOUR_S / 2;

/**
 * The part of the atmosphere that is smooth over the sky leaves no residuals, and makes the antenna
 * seem to wander. Slow movement has to stand out from that.
 */
export function wanderBlocks(span: TimeSpan, sigmasM: Enu): ParameterBlock[] {
  const steps = Math.ceil((span.end - span.start + 1) / WANDER_STEPS / SHORTEST_WANDER_STEP_S);
  const stepS = steps * SHORTEST_WANDER_STEP_S;
  return sigmasM.flatMap((sigmaM, quantity) =>
    processBlocks(span, { quantity, sigmaM, stepS, lasting: 0 }),
  );
}

/** Receivers of different makes differ by up to 3 cm for each GLONASS frequency number. */
const FREQUENCY_BIAS_SIGMA_M = 0.02;

/** For each channel whose satellites differ in frequency, a phase bias in proportion to its number. */
export function frequencyBiasBlocks(arcs: Arc[], furtherSigmaM = 0): ParameterBlock[] {
  const channels = new Set(arcs.flatMap((arc) => (arc.frequencyNumber ? arc.channel : [])));
  return [...channels].map((channel) => ({
    prior: aboutZero([Math.hypot(FREQUENCY_BIAS_SIGMA_M, furtherSigmaM)]),
    onArc(arc, link) {
      if (arc.channel === channel && arc.frequencyNumber) link(0, arc.frequencyNumber);
    },
  }));
}

/** The inverse of a block's prior covariance. */
export function precisionOf({ prior }: ParameterBlock): Float64Array {
  const factor = Cholesky.of(prior.covariance, prior.mean.length);
  if (!factor) throw new Error('A prior is not positive definite');
  return factor.inverse();
}
