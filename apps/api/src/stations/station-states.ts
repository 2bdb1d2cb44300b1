import { ALARM_LEVELS, isAboutMovement } from '@groundshift/alarms';
import type { StationView, VelocityView } from '@groundshift/contracts';
import type {
  NetworkModel,
  NetworkStation,
  Store,
  StoredMotion,
  StoredSolution,
} from '@groundshift/store';
import { motionState, whyUnjudged } from '@groundshift/time-series';

export interface StationState extends Pick<
  StationView,
  'velocity' | 'motion' | 'state' | 'unjudged_because' | 'alarm_level'
> {
  station: NetworkStation;
  latest?: StoredSolution;
}

function velocityView(motion: StoredMotion | null): VelocityView | null {
  if (!motion) return null;
  const { mode, method, velocity_mm_per_year, uncertainty_mm_per_year } = motion;
  if (!method || !velocity_mm_per_year || !uncertainty_mm_per_year) return null;
  const { first, last_step, rate_change } = motion;
  return {
    mode,
    method,
    velocity_mm_per_year,
    uncertainty_mm_per_year,
    first,
    last_step,
    rate_change,
  };
}

/** How each of some stations stands now. */
export async function stationStates(
  store: Store,
  network: NetworkModel,
  stations = network.stations,
): Promise<StationState[]> {
  const [solutions, motions, alarms] = await Promise.all([
    store.stationStates.latest(network.id),
    store.analyses.motions(stations.map(({ seriesId }) => seriesId)),
    store.alarms.list(network.id, { state: 'active' }),
  ]);
  const lastSession = Math.max(...[...solutions.values()].map(({ start }) => start));
  return stations.map((station) => {
    const own = alarms.filter((alarm) =>
      [alarm.station, alarm.otherStation].includes(station.name),
    );
    const [latest, motion = null] = [
      solutions.get(station.seriesId),
      motions.get(station.seriesId),
    ];
    const alarmed = own.some(
      (alarm) => alarm.station === station.name && isAboutMovement(alarm.kind),
    );
    const known = { latest, lastSession, alarmed };
    return {
      station,
      latest,
      velocity: velocityView(motion),
      motion,
      state: motionState(motion, known),
      unjudged_because: whyUnjudged(motion, known),
      alarm_level:
        ALARM_LEVELS.findLast((level) => own.some((alarm) => alarm.level === level)) ?? null,
    };
  });
}
