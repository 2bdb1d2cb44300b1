import { DAY_S, formatGpsTime, type GpsTime, HOUR_S } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import { byComponent, movementMm } from '@groundshift/time-series';
import type { AlarmLevel } from '../alarm';
import { type Finding, levelOf, type Standing, takeNearest, type Verdict } from '../finding';
import type { RuleOf } from '../rule';
import { describeShift, LEAST_SIGMAS, type Shift, shiftIn } from '../shift';

/** Movements with less rest than this between them are one slide, and make one alarm. */
export const SAME_SLIDE_WITHIN_S = HOUR_S;

/** What the rule `sudden-movement` is judged on. */
export interface MovementEvidence {
  /** For messages. */
  name: string;
  /** In any order, each only once, and without those that a known step explains. */
  movements: readonly Movement[];
  /** The end of the data. */
  dataTime: GpsTime;
}

type SuddenRule = RuleOf<'sudden-movement'>;

function slidesOf(movements: readonly Movement[]): Movement[][] {
  const slides: Movement[][] = [];
  let reached = -Infinity;
  for (const movement of movements.toSorted((a, b) => a.time - b.time)) {
    if (movement.time - reached > SAME_SLIDE_WITHIN_S) slides.push([]);
    slides[slides.length - 1].push(movement);
    reached = Math.max(reached, movement.end);
  }
  return slides;
}

const endOf = (slide: readonly Movement[]): GpsTime => Math.max(...slide.map(({ end }) => end));

/** The displacement after each movement of a slide. */
function courseOf(rule: SuddenRule, slide: readonly Movement[]): Shift[] {
  let [value, sigma] = [byComponent(() => 0), byComponent(() => 0)];
  return slide.map(movementMm).map((part) => {
    value = byComponent((c) => value[c] + part.value[c]);
    sigma = byComponent((c) => Math.hypot(sigma[c], part.sigma[c]));
    return shiftIn(rule, value, sigma);
  });
}

/** When the slide was first known to have passed the rule's lowest threshold. */
function detectionOf(rule: SuddenRule, slide: readonly Movement[], course: Shift[]): GpsTime {
  const threshold = rule.warning ?? rule.critical ?? 0;
  const index = course.findIndex(({ size }) => size >= threshold);
  if (index < 0) return slide[0].detected;
  const { time, end, detected } = slide[index];
  const before = index > 0 ? course[index - 1].size : 0;
  const share = (threshold - before) / (course[index].size - before);
  return Math.max(detected, Math.round(time + share * (end - time)));
}

function minuteOf(time: GpsTime): string {
  return formatGpsTime(time).slice(0, 16).replace('T', ' ');
}

function describeSlide(name: string, slide: readonly Movement[], course: Shift[]): string {
  const [{ time, kind }, total] = [slide[0], describeShift(course[course.length - 1], 'mm')];
  if (slide.length === 1 && kind === 'step')
    return `${name} moved suddenly by ${total} at ${minuteOf(time)} GPS time.`;
  const verb = slide.every((one) => one.kind === 'creep') ? 'crept' : 'moved in stages by';
  return `${name} ${verb} ${total} between ${minuteOf(time)} and ${minuteOf(endOf(slide))} GPS time.`;
}

function findingOf(
  rule: SuddenRule,
  name: string,
  slide: readonly Movement[],
  standing?: AlarmLevel,
): Finding | undefined {
  const course = courseOf(rule, slide);
  // An antenna that swings out and back has moved too.
  const farthest = course.reduce((far, one) => (one.size > far.size ? one : far));
  const { size, sigma } = farthest;
  // Across a loss of lock the solver can be sure that the antenna moved, and not know how far.
  const isVague = slide.map(movementMm).some(({ value, sigma: own }) => {
    const whole = shiftIn({ direction: 'any' }, value, own);
    return whole.size < LEAST_SIGMAS * whole.sigma;
  });
  const lowest = rule.warning ?? rule.critical ?? 0;
  const counted = isVague && size + 2 * sigma >= lowest ? Math.max(size, lowest) : size;
  const found = levelOf(rule, [counted], true, standing);
  const excursion =
    farthest === course.at(-1) ? '' : ` At its farthest it was ${describeShift(farthest, 'mm')}.`;
  return (
    found && {
      ...found,
      value: size,
      uncertainty: sigma,
      since: slide[0].time,
      detected: detectionOf(rule, slide, course),
      message: describeSlide(name, slide, course) + excursion,
    }
  );
}

/**
 * An alarm for each recent slide: a step or creep within a session, or a run of them. An alarm
 * outlasts its `hold_days` until somebody has acknowledged it.
 */
export function judgeMovements<Known extends Standing>(
  rule: SuddenRule,
  { name, movements, dataTime }: MovementEvidence,
  standing: readonly Known[],
): Verdict<Known>[] {
  const oldest = dataTime - rule.hold_days * DAY_S;
  const unmatched = [...standing];
  const verdicts = slidesOf(movements).flatMap((slide): Verdict<Known>[] => {
    const end = endOf(slide);
    const alarm = takeNearest(unmatched, { start: slide[0].time, end }, SAME_SLIDE_WITHIN_S);
    const isOver = end < oldest && (!alarm || alarm.acknowledged);
    const finding = isOver ? undefined : findingOf(rule, name, slide, alarm?.level);
    return alarm || finding ? [{ alarm, finding }] : [];
  });
  return [...verdicts, ...unmatched.map((alarm) => ({ alarm }))];
}
