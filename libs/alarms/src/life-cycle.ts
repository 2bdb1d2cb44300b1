import type { GpsTime } from '@groundshift/geodesy';
import type { AlarmEventName, AlarmLevel } from './alarm';
import { rank } from './finding';

/** What the channels have been told about an alarm. */
export interface Told {
  /** Null: that it has cleared. */
  level: AlarmLevel | null;
  highestLevel: AlarmLevel;
  /** The end of the data at the time. */
  dataTime: GpsTime;
}

/** What a change of level is called. Null stands for no alarm. */
export function eventBetween(
  before: AlarmLevel | null,
  after: AlarmLevel | null,
): AlarmEventName | undefined {
  if (before === after) return undefined;
  if (before === null) return 'opened';
  if (after === null) return 'cleared';
  return rank(after) > rank(before) ? 'escalated' : 'eased';
}

/**
 * What to tell the channels about an alarm that is now at `level`. Solving the same data again is
 * no news, unless it makes things worse than they have ever been; a change that is held back so is
 * told once newer data bears it out.
 */
export function news(
  told: Told | undefined,
  level: AlarmLevel | null,
  dataTime: GpsTime,
): { event: AlarmEventName; told: Told } | undefined {
  const event = eventBetween(told?.level ?? null, level);
  const highestLevel = rank(level) > rank(told?.highestLevel) ? level : told?.highestLevel;
  if (!event || !highestLevel) return undefined;
  if (highestLevel === told?.highestLevel && dataTime <= told.dataTime) return undefined;
  return { event, told: { level, highestLevel, dataTime } };
}
