import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import { type Key, smoothNoise, uniform } from '../random/keyed-random';
import type { StationScenario } from '../scenario/scenario';

const JUMP_S = 0.001;
const STEERED_DRIFT_PPM = 0.002;
const FREE_DRIFT_PPM = 0.2;
/** The drift swings with this period, which bounds the error of a clock that is never reset. */
const SWING_PERIOD_S = 6.7 * DAY_S;
/** Metres of range that change from one epoch to the next, as a crystal oscillator gives. */
const JITTER_S = 5e-9;
const JITTER_LIFETIME_S = 47;

/** For each nominal epoch. */
export interface ClockReadings {
  /** The time tag, less the nominal epoch. */
  tagOffsetS: Float64Array;
  /** The true time of reception, less the nominal epoch. */
  receptionOffsetS: Float64Array;
  codeErrorS: Float64Array;
  phaseErrorS: Float64Array;
}

export function readClock(
  { jumps, driftPpm, tagOffsetS }: StationScenario['clock'],
  key: Key,
  times: Float64Array,
): ClockReadings {
  const drift = 1e-6 * (driftPpm ?? (jumps === 'none' ? STEERED_DRIFT_PPM : FREE_DRIFT_PPM));
  const swingS = (drift * SWING_PERIOD_S) / (2 * Math.PI);
  const swingTurns = (time: GpsTime): number =>
    (time % SWING_PERIOD_S) / SWING_PERIOD_S + uniform(key, -1);
  const freeS = times.map(
    (time) =>
      swingS * Math.sin(2 * Math.PI * swingTurns(time)) +
      JITTER_S * smoothNoise(key, time / JITTER_LIFETIME_S),
  );
  const jumpedS = freeS.map((errorS) =>
    jumps === 'none' ? 0 : JUMP_S * Math.round(errorS / JUMP_S),
  );
  const errorS = (jumpsShow: boolean): Float64Array =>
    freeS.map((free, index) => tagOffsetS + free - (jumpsShow ? jumpedS[index] : 0));
  return {
    tagOffsetS: jumpedS.map((jumped) => tagOffsetS + (jumps === 'tag' ? jumped : 0)),
    receptionOffsetS: freeS.map((free, index) => jumpedS[index] - free),
    codeErrorS: errorS(jumps !== 'tag'),
    phaseErrorS: errorS(jumps === 'code-and-phase'),
  };
}
