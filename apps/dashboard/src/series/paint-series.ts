import type { AnalysisView } from '@groundshift/contracts';
import { levelledTrend, MODE_COLOURS } from '@groundshift/presentation';
import type { Mode } from '@groundshift/solutions';
import { type Datum, INK, LEVEL_COLOURS, type Pen } from '../charts/pen';
import { gpsTime } from '../time';
import { type Part, valueIn } from './axes';
import { type Sample, unbrokenRuns } from './samples';

export interface Layer {
  mode: Mode;
  samples: Sample[];
}

/** A gap that is narrower on the screen is thinning, or too small to see. */
const WIDEST_BRIDGED_GAP = 8;
/** Half the width of a lone solution's band. */
const WIDEST_BAND_END = 7;
const BAND_OPACITY_HEX = '33';

const datumOf = ({ time, valueMm }: Sample): Datum => [time, valueMm];

export function paintBand(pen: Pen, { mode, samples }: Layer, sessionS: number): void {
  const secondsPerPixel = 1 / pen.widthOf(1);
  const longestStepS = Math.max(1.5 * sessionS, WIDEST_BRIDGED_GAP * secondsPerPixel);
  const overhangS = Math.min(sessionS / 2, WIDEST_BAND_END * secondsPerPixel);
  for (const run of unbrokenRuns(samples, longestStepS)) {
    const [first, last] = [run[0], run[run.length - 1]];
    const widened = [
      { ...first, time: first.time - overhangS },
      ...run,
      { ...last, time: last.time + overhangS },
    ];
    const edge = (sign: number): Datum[] =>
      widened.map(({ time, valueMm, sigmaMm }) => [time, valueMm + sign * sigmaMm]);
    pen.area([...edge(1), ...edge(-1).reverse()], MODE_COLOURS[mode] + BAND_OPACITY_HEX);
  }
}

export function paintSolutions(pen: Pen, { mode, samples }: Layer, sessionS: number): void {
  const size = Math.min(Math.max(pen.widthOf(sessionS), 2.2), 7);
  const marker = {
    colour: MODE_COLOURS[mode],
    size,
    shape: mode === 'direct' ? 'square' : 'dot',
  } as const;
  pen.markers(samples.filter(({ fixed }) => fixed).map(datumOf), marker);
  pen.markers(samples.filter(({ fixed }) => !fixed).map(datumOf), {
    ...marker,
    size: Math.max(size, 4),
    hollow: true,
  });
}

export function paintAnalysis(pen: Pen, analysis: AnalysisView, part: Part, layers: Layer[]): void {
  const trend = levelledTrend(analysis).map(({ time, offsetMm }): Datum => [
    time,
    valueIn(part, offsetMm),
  ]);
  pen.line(trend, { colour: INK, width: 1.4 });
  for (const { time } of analysis.steps) pen.rule(gpsTime(time), { colour: INK, dashed: true });
  const outliers = new Set(analysis.outliers.map(({ time }) => gpsTime(time)));
  const samples = layers.find(({ mode }) => mode === analysis.mode)?.samples ?? [];
  pen.markers(samples.filter(({ time }) => outliers.has(time)).map(datumOf), {
    colour: INK,
    size: 8,
    shape: 'cross',
  });
  const from = gpsTime(analysis.awaiting_confirmation?.time ?? '');
  const awaiting = layers.at(-1)?.samples.filter(({ time }) => time >= from) ?? [];
  pen.markers(awaiting.map(datumOf), { colour: LEVEL_COLOURS.warning, size: 16, shape: 'ring' });
}
