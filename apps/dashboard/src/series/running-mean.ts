import type { GpsTime } from '@groundshift/geodesy';

interface Sample {
  time: GpsTime;
  valueMm: number;
  sigmaMm: number;
  fixed: boolean;
}

/**
 * At each fixed epoch, the weighted mean of the fixed epochs of the `lengthS` up to it. It starts
 * anew after a gap of that length and at each of `breaks`, so that it does not smear a known step.
 */
export function runningMean(
  samples: Sample[],
  lengthS: number,
  breaks: GpsTime[] = [],
): [GpsTime, number][][] {
  const fixed = samples.filter((sample) => sample.fixed);
  const weightOf = ({ sigmaMm }: Sample): number => 1 / (sigmaMm ** 2 + 1e-6);
  const lines: [GpsTime, number][][] = [];
  let [first, weight, moment] = [0, 0, 0];
  for (const [at, sample] of fixed.entries()) {
    const before = at > 0 ? fixed[at - 1].time : -Infinity;
    if (
      sample.time - before >= lengthS ||
      breaks.some((time) => time > before && time <= sample.time)
    ) {
      lines.push([]);
      [first, weight, moment] = [at, 0, 0];
    }
    weight += weightOf(sample);
    moment += weightOf(sample) * sample.valueMm;
    for (; fixed[first].time <= sample.time - lengthS; first++) {
      weight -= weightOf(fixed[first]);
      moment -= weightOf(fixed[first]) * fixed[first].valueMm;
    }
    lines[lines.length - 1].push([sample.time, moment / weight]);
  }
  return lines;
}
