import { DAY_S } from '@groundshift/geodesy';
import {
  byComponent,
  COMPONENTS,
  indexFrom,
  intervalS,
  sessionS,
  type ByComponent,
  type Series,
} from '../series';
import { LEAST_GAIN, STEP_SOLUTIONS, type EventTest } from './event-test';
import type { ByEvent, NoiseFilter } from './noise-filter';
import { NoiseFit } from './noise-fit';
import { columnOf, type MotionEvent, type Term } from './terms';

const KINDS = ['step', 'ramp'] as const;
/** A rate needs this many solutions, and this long, to be told from a step. */
const RAMP_SOLUTIONS = 10;
const RAMP_SPAN_S = 3 * DAY_S;
/** Bounds the work on a series that the terms do not describe. */
export const MOST_EVENTS = 60;

/** The noise that events are measured against. */
export interface SearchNoise {
  filters: ByComponent<NoiseFilter>;
  scale: ByComponent;
  freedom: number;
}

/** The least-squares size of every possible event in one component, beside the terms so far. */
class EventScan {
  readonly information: ByEvent;
  products: ByEvent;
  private readonly fit: NoiseFit;

  constructor(filter: NoiseFilter, offsetMm: Float64Array, columns: readonly Float64Array[]) {
    this.fit = new NoiseFit(filter, offsetMm, columns);
    this.information = filter.eventInformation();
    for (const direction of this.fit.directions) this.discount(direction);
    this.products = filter.eventProducts(this.fit.residuals);
  }

  add(column: Float64Array): void {
    this.fit.add(column);
    this.discount(this.fit.directions[this.fit.directions.length - 1]);
    this.products = this.fit.filter.eventProducts(this.fit.residuals);
  }

  /** What a term explains of an event is no longer evidence for it. */
  private discount(direction: Float64Array): void {
    const shared = this.fit.filter.eventProducts(direction);
    for (const kind of KINDS) {
      const information = this.information[kind];
      for (let i = 0; i < information.length; i++) information[i] -= shared[kind][i] ** 2;
    }
  }
}

/** Marks the solutions at which an event would lie too near an end, or another of its kind. */
function crowded(series: Series, terms: readonly Term[], kind: MotionEvent['kind']): Uint8Array {
  const room =
    kind === 'step'
      ? STEP_SOLUTIONS
      : Math.max(RAMP_SOLUTIONS, Math.ceil(RAMP_SPAN_S / intervalS(series)));
  const taken = terms.flatMap((term) => (term.kind === kind ? indexFrom(series, term.time) : []));
  const marks = new Uint8Array(series.time.length);
  for (const index of [0, ...taken, marks.length]) {
    marks.fill(1, Math.max(index - room + 1, 0), index + room);
  }
  return marks;
}

function strongestEvent(
  series: Series,
  terms: readonly Term[],
  scans: ByComponent<EventScan>,
  { scale, freedom }: SearchNoise,
  test: EventTest,
): MotionEvent | undefined {
  const passes = (kind: MotionEvent['kind'], index: number): boolean => {
    const information = byComponent((component) => scans[component].information[kind][index]);
    const value = byComponent((c) => scans[c].products[kind][index] / information[c]);
    const sigma = byComponent((component) => scale[component] / Math.sqrt(information[component]));
    return test.passes(kind, index, { value, sigma }, freedom);
  };
  let best: { kind: MotionEvent['kind']; index: number; gain: number } | undefined;
  for (const kind of KINDS) {
    const gains = new Float64Array(series.time.length);
    for (const component of COMPONENTS) {
      const [products, information] = [scans[component].products, scans[component].information];
      for (let i = 0; i < gains.length; i++) {
        gains[i] += (products[kind][i] / scale[component]) ** 2 / information[kind][i];
      }
    }
    const marks = crowded(series, terms, kind);
    gains.forEach((gain, index) => {
      const leads = !marks[index] && gain > (best?.gain ?? LEAST_GAIN);
      if (leads && passes(kind, index)) best = { kind, index, gain };
    });
  }
  if (!best) return undefined;
  return { kind: best.kind, time: series.time[best.index] - sessionS(series) / 2 };
}

/** Adds steps and changes of rate to the terms, strongest first, while they stand out. */
export function searchEvents(
  series: Series,
  terms: readonly Term[],
  noise: SearchNoise,
  test: EventTest,
): MotionEvent[] {
  const columns = terms.map((term) => columnOf(term, series));
  const scans = byComponent(
    (component) => new EventScan(noise.filters[component], series.offsetMm[component], columns),
  );
  const events: MotionEvent[] = [];
  while (events.length < MOST_EVENTS) {
    const event = strongestEvent(series, [...terms, ...events], scans, noise, test);
    if (!event) break;
    events.push(event);
    const column = columnOf(event, series);
    for (const component of COMPONENTS) scans[component].add(column);
  }
  return events;
}
