import { type GpsTime, parseGpsTime } from '@groundshift/geodesy';
import {
  type Analysis,
  byComponent,
  type ByComponent,
  type Component,
} from '@groundshift/time-series';

/** Takes the steps of equipment out of an offset, so that what is shown is the movement of the ground. */
export type Levelling = (time: GpsTime, component: Component, offsetMm: number) => number;

export const LEVELLED_NOTE = 'Steps of equipment are taken out';

type Steps = Pick<Analysis, 'steps'> | undefined;

function equipmentSteps(analysis: Steps): { time: GpsTime; sizeMm: Record<Component, number> }[] {
  return (analysis?.steps ?? []).flatMap(({ source, time, size_mm: sizeMm }) =>
    source === 'equipment' && sizeMm ? { time: parseGpsTime(time) ?? Infinity, sizeMm } : [],
  );
}

export const isLevelled = (analysis: Steps): boolean => equipmentSteps(analysis).length > 0;

export function levelling(analysis: Steps): Levelling {
  const steps = equipmentSteps(analysis);
  return (time, component, offsetMm) =>
    steps.reduce(
      (left, step) => (time >= step.time ? left - step.sizeMm[component] : left),
      offsetMm,
    );
}

/** The fitted motion likewise. Of a step's two points, the first lies before it. */
export function levelledTrend(analysis: Analysis): { time: GpsTime; offsetMm: ByComponent }[] {
  const level = levelling(analysis);
  return analysis.trend.map(({ time: text, offset_mm }, at, all) => {
    const time = parseGpsTime(text) ?? NaN;
    const moment = all.at(at + 1)?.time === text ? time - 1 : time;
    return { time, offsetMm: byComponent((c) => level(moment, c, offset_mm[c])) };
  });
}
