import {
  type Axis,
  byComponent,
  onAxis,
  type ByComponent,
  forecastTime,
  hasMoved,
  hasRateChanged,
  presentRate,
  type SessionMovement,
  type MotionSummary,
  type SignificantParts,
  significantVelocity,
  significantParts,
  speedOf,
  type Step,
  unseenSpeed,
} from '@groundshift/time-series';
import { decimal, moment, signed } from './wording';

const BEARINGS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

const bearing = (east: number, north: number): string | undefined =>
  BEARINGS.at(Math.round(Math.atan2(east, north) / (Math.PI / 4)));

export const DAYS_PER_YEAR = 365.25;

/** The unit in which a speed reads best, with its worth in mm/day. */
export function rateUnit(mmPerDay: number): { unit: string; mmPerDay: number } {
  const speed = Math.abs(mmPerDay);
  if (speed >= 240) return { unit: 'mm/h', mmPerDay: 24 };
  return speed >= 0.5
    ? { unit: 'mm/day', mmPerDay: 1 }
    : { unit: 'mm/yr', mmPerDay: 1 / DAYS_PER_YEAR };
}

/** The recent rate in the unit that suits it. On slow ground that is mm/yr, like its velocity. */
export function recentRateOf(
  motion: Pick<
    MotionSummary,
    'recent_rate_mm_per_day' | 'recent_rate_uncertainty_mm_per_day' | 'recent_rate_since'
  >,
): { value: ByComponent; sigma: ByComponent; unit: string; since: string } | undefined {
  const {
    recent_rate_mm_per_day: daily,
    recent_rate_uncertainty_mm_per_day: spread,
    recent_rate_since: since,
  } = motion;
  if (!daily || !spread || !since) return undefined;
  const { unit, mmPerDay } = rateUnit(
    Math.max(Math.hypot(...Object.values(daily)), ...Object.values(spread)),
  );
  const [value, sigma] = [daily, spread].map((one) => byComponent((c) => one[c] / mmPerDay));
  return { value, sigma, unit, since };
}

/** Such as `12.3 mm downstream`. Empty while the displacement is not known. */
export function describeAlong(motion: MotionSummary | null, axis?: Axis | null): string {
  const { displacement_mm: value, displacement_uncertainty_mm: sigma } = motion ?? {};
  if (!axis || !value || !sigma) return '';
  const turned = onAxis(axis, { value, sigma });
  return `${signed(turned.value.along)} ± ${decimal(turned.sigma.along)} mm ${axis.name}`;
}

/** From mm/day to mm/yr. */
export function yearly(daily: SignificantParts): SignificantParts {
  const [east, north, horizontal, up] = [daily.east, daily.north, daily.horizontal, daily.up].map(
    (mmPerDay) => mmPerDay * DAYS_PER_YEAR,
  );
  return { east, north, horizontal, up };
}

const amount = (value: number): string => Math.abs(value).toFixed(Math.abs(value) < 100 ? 1 : 0);

/** In mm/yr, mm/day or mm/h, as suits. */
export function rate(mmPerYear: number): string {
  const { unit, mmPerDay } = rateUnit(mmPerYear / DAYS_PER_YEAR);
  return `${amount(mmPerYear / DAYS_PER_YEAR / mmPerDay)} ${unit}`;
}

/** Such as `sinking 12.0 mm/yr, moving NE 4.1 mm/yr`. */
export function describeMovement(movement: SignificantParts | undefined): string {
  if (!movement) return 'no velocity yet';
  const { east, north, horizontal, up } = movement;
  const parts = [
    up !== 0 && `${up < 0 ? 'sinking' : 'rising'} ${rate(up)}`,
    horizontal !== 0 && `moving ${bearing(east, north)} ${rate(horizontal)}`,
  ];
  return parts.filter(Boolean).join(', ') || 'no significant velocity';
}

/** Such as `9.8 mm NE and 4.0 mm down`, of the parts that are significant. Empty if none is. */
export function describeSize(valueMm?: ByComponent | null, sigmaMm?: ByComponent | null): string {
  const { east = 0, north = 0, horizontal = 0, up = 0 } = significantParts(valueMm, sigmaMm) ?? {};
  const parts = [
    horizontal !== 0 && `${amount(horizontal)} mm ${bearing(east, north)}`,
    up !== 0 && `${amount(up)} mm ${up < 0 ? 'down' : 'up'}`,
  ];
  return parts.filter(Boolean).join(' and ');
}

const ofSize = (noun: string, size: string): string => (size ? `${noun} of ${size}` : noun);

/** Such as `step of 9.8 mm NE and 4.0 mm down`. */
export function describeStep({ size_mm, uncertainty_mm }: Step): string {
  return ofSize('step', describeSize(size_mm, uncertainty_mm));
}

export function sizeOfMovement(movement: SessionMovement): {
  value: ByComponent;
  sigma: ByComponent;
} {
  const { east_mm: east, north_mm: north, up_mm: up } = movement;
  const { sigma_east_mm, sigma_north_mm, sigma_up_mm } = movement;
  return {
    value: { east, north, up },
    sigma: { east: sigma_east_mm, north: sigma_north_mm, up: sigma_up_mm },
  };
}

/** Such as `creep of 300 mm E from 2021-01-01 to 2021-01-01 23:59`. */
export function describeSessionMovement(movement: SessionMovement): string {
  const { kind, time, end } = movement;
  const { value, sigma } = sizeOfMovement(movement);
  const when = kind === 'step' ? `at ${moment(time)}` : `from ${moment(time)} to ${moment(end)}`;
  return `${ofSize(kind, describeSize(value, sigma))} ${when}`;
}

/** Such as `if this goes on, failure between 2021-03-04 and 2021-03-08, likeliest on 2021-03-05`. */
export function describeForecast(forecast: NonNullable<MotionSummary['failure_forecast']>): string {
  const { earliest, likely, latest } = forecast;
  const at = (time: string): string => forecastTime(forecast, time);
  return `if this goes on, failure between ${at(earliest)} and ${at(latest)}, likeliest ${at(likely)}`;
}

function describeRate(motion: MotionSummary): string | false {
  const { first, rate_change: change, recent_rate_since: since } = motion;
  const now = presentRate(motion);
  if (now && since && hasRateChanged(motion)) {
    const pace = `now ${describeMovement(yearly(now))}`;
    return motion.accelerating ? `${pace} and speeding up` : pace;
  }
  if (change) {
    const after = significantVelocity({
      velocity_mm_per_year: change.after_mm_per_year,
      uncertainty_mm_per_year: change.uncertainty_mm_per_year,
    });
    const { recent_rate_uncertainty_mm_per_day: sigma, awaiting_confirmation: awaiting } = motion;
    // A surge that has ended may be missing from the fit, but the recent rate would show it going on.
    const isOver =
      sigma && !awaiting && speedOf(after) > 10 * DAYS_PER_YEAR * Math.max(...Object.values(sigma));
    if (isOver) return `slower now than after its rate changed on ${change.date}`;
    return `${describeMovement(after)} since its rate changed on ${change.date}`;
  }
  const movement = significantVelocity(motion);
  return speedOf(movement) > 0 && `${describeMovement(movement)} since ${first?.slice(0, 10)}`;
}

/** The latest step, told once even if the epochs, the series and the latest solution all show it. */
function describeEvents(motion: MotionSummary): string[] {
  const { last_step: step, last_movement: movement, awaiting_confirmation: awaiting } = motion;
  const departure =
    awaiting &&
    `${ofSize('departure', describeSize(awaiting.size_mm, awaiting.uncertainty_mm))} on ${moment(awaiting.time)}, awaiting confirmation`;
  if (step && !step.confirmed && awaiting?.time === step.time)
    return [`${describeStep(step)} on ${moment(step.time)}, awaiting confirmation`];
  const latest =
    movement && (!step || movement.end >= step.time)
      ? describeSessionMovement(movement)
      : step &&
        `${describeStep(step)} on ${moment(step.time)}${step.reversed ? ', since undone' : ''}`;
  return [departure ?? [], latest ?? []].flat();
}

/** Such as `sinking 12.0 mm/yr since 2021-01-01; step of 9.8 mm NE on 2021-03-04`. */
export function describeMotion(motion: MotionSummary | null): string {
  if (!motion || !(hasMoved(motion) || motion.awaiting_confirmation)) {
    const unseen = unseenSpeed(motion);
    return unseen === undefined
      ? describeMovement(undefined)
      : `no movement found; up to ${rate(unseen)} could go unseen`;
  }
  const forecast = motion.failure_forecast && describeForecast(motion.failure_forecast);
  return [describeRate(motion), forecast, ...describeEvents(motion)].filter(Boolean).join('; ');
}
