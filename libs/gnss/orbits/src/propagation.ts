import { EARTH_ROTATION_RAD_PER_S } from '@groundshift/geodesy';

/** Earth-fixed X, Y and Z in metres, and then their rates. */
export type Motion = readonly number[];

// The PZ-90 values of the GLONASS interface control document, edition 5.1, table 3.2.
const GRAVITY_M3_PER_S2 = 3.986004418e14;
const EARTH_RADIUS_M = 6_378_136;
const OBLATENESS_J2 = 1.08262575e-3;
/** Runge-Kutta steps of this length lose a few millimetres in half an hour. */
const STEP_S = 60;

/** The Earth's attraction with its oblateness, and the forces of the turning frame (A.3.1.2 there). */
function rateOf([x, y, z, vx, vy, vz]: Motion, pullMPerS2: Motion): Motion {
  const squaredRadius = x * x + y * y + z * z;
  const central = GRAVITY_M3_PER_S2 / (squaredRadius * Math.sqrt(squaredRadius));
  const oblate = (1.5 * OBLATENESS_J2 * central * EARTH_RADIUS_M ** 2) / squaredRadius;
  const inward = central + oblate * (1 - (5 * z * z) / squaredRadius);
  const turn = EARTH_ROTATION_RAD_PER_S;
  return [
    vx,
    vy,
    vz,
    (turn * turn - inward) * x + 2 * turn * vy + pullMPerS2[0],
    (turn * turn - inward) * y - 2 * turn * vx + pullMPerS2[1],
    -(inward + 2 * oblate) * z + pullMPerS2[2],
  ];
}

function rungeKuttaStep(motion: Motion, pullMPerS2: Motion, stepS: number): Motion {
  const rateAfter = (rate: Motion, seconds: number): Motion =>
    rateOf(
      motion.map((value, at) => value + rate[at] * seconds),
      pullMPerS2,
    );
  const k1 = rateOf(motion, pullMPerS2);
  const k2 = rateAfter(k1, stepS / 2);
  const k3 = rateAfter(k2, stepS / 2);
  const k4 = rateAfter(k3, stepS);
  return motion.map((value, at) => value + ((k1[at] + 2 * (k2[at] + k3[at]) + k4[at]) * stepS) / 6);
}

/**
 * A satellite's free flight, by the seconds since `start`, under a further pull that is constant.
 * Whole steps are kept, so that a moment costs one step and does not depend on what was asked before.
 */
export function propagate(start: Motion, pullMPerS2: Motion = [0, 0, 0]): (ageS: number) => Motion {
  const [later, earlier] = [[start], [start]];
  return (ageS) => {
    const [nodes, stepS] = ageS < 0 ? [earlier, -STEP_S] : [later, STEP_S];
    const steps = Math.floor(ageS / stepS);
    while (nodes.length <= steps) {
      nodes.push(rungeKuttaStep(nodes[nodes.length - 1], pullMPerS2, stepS));
    }
    return rungeKuttaStep(nodes[steps] ?? start, pullMPerS2, ageS - steps * stepS);
  };
}
