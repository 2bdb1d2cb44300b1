import {
  DAY_S,
  fromModifiedJulianDate,
  gpsTimeOf,
  gpsWeek,
  leapSeconds,
  WEEK_S,
  type GpsTime,
} from '@groundshift/geodesy';
import { greatest, groups, range } from 'd3-array';
import { BitReader } from '../bits/bit-reader';
import {
  CURRENT_EPHEMERIS_S,
  isNearWeekEnd,
  scalesOf,
  statedOrbitTime,
} from '../ephemerides/broadcast';
import type { Frame } from '../frame';
import { decodeEphemerisMessage } from '../rtcm/ephemeris-messages';
import { STATION_BITS, TYPE_BITS, type ObservationHeader } from '../rtcm/message-header';
import { GPS_WEEK_CYCLE, modulo, nearestInPeriod } from './periods';

/** These give the station's UTC date and time after its id. */
const DATED_MESSAGES = [1013, 1029];
/** One ephemeris may be a stale one of a satellite that has gone silent. */
const CONVINCING_WITNESSES = 3;
/** With nothing else to go by, a ten-bit GPS week lies in the 19.6 years from here. */
const ASSUMED_FIRST_WEEK = gpsWeek(gpsTimeOf(2014, 1, 1));
/** A log may be years older than the date given for it, as in a replay, but hardly newer. */
const WEEKS_AHEAD_OF_HINT = 52;
const WEEK_CYCLES = 8;

/** A message that states a date. */
interface Witness {
  /** A satellite or a kind of message. Each has one vote, however many dates it has stated. */
  voter: string;
  time: GpsTime;
  /** Whether the date is known only modulo 1024 weeks. */
  isCyclic: boolean;
  /** The log's clock when the message came; undefined before the first epoch. */
  heardS?: number;
}

export interface WeekVerdict {
  /** Of the first epoch. */
  week: number;
  /** Enough messages agree, and they leave no doubt. */
  isConvincing: boolean;
  /** Its messages are from the hours in which their week number may be off by one. */
  isNearWeekEnd: boolean;
  isCycleAssumed: boolean;
}

function lastPlausibleWeek(hint?: GpsTime): number {
  return hint === undefined
    ? ASSUMED_FIRST_WEEK + GPS_WEEK_CYCLE - 1
    : gpsWeek(hint) + WEEKS_AHEAD_OF_HINT;
}

/** The middle of the 1024 weeks that a ten-bit week is placed in, for a log without epochs. */
export function middleOfPlausibleWeeks(hint?: GpsTime): GpsTime {
  return (lastPlausibleWeek(hint) + 1 - GPS_WEEK_CYCLE / 2) * WEEK_S;
}

/** Gathers what the RTCM messages of a log say about its week, before any is decoded. */
export class WeekEvidence {
  /** Seconds from the start of the first epoch's week. */
  firstS?: number;
  latestS?: number;
  private leapS?: number;
  private readonly witnesses = new Map<string, Witness>();

  addEpoch({ system, timeMs }: ObservationHeader): void {
    const readingS = timeMs / 1000;
    if (system !== 'R') {
      this.firstS ??= readingS;
      this.latestS = nearestInPeriod(readingS, WEEK_S, this.latestS ?? readingS);
    } else if (this.latestS !== undefined) {
      // GLONASS is on UTC, so its epochs show the leap seconds. The one before may be an epoch old.
      const leapS = Math.round(nearestInPeriod(this.latestS - readingS, DAY_S, 0));
      this.leapS = Math.max(leapS, this.leapS ?? leapS);
    }
  }

  addMessage(frame: Frame): void {
    const heardS = this.latestS;
    if (DATED_MESSAGES.includes(frame.type)) {
      const reader = new BitReader(frame.payload, TYPE_BITS + STATION_BITS);
      const time = fromModifiedJulianDate(reader.unsigned(16)) + reader.unsigned(17);
      const voter = String(frame.type);
      this.witnesses.set(voter, { voter, time, isCyclic: false, heardS });
    }
    const broadcast = decodeEphemerisMessage(frame);
    if (!broadcast || broadcast.message === 'FDMA') return;
    const isCyclic = scalesOf(broadcast.satellite).weekCycle === GPS_WEEK_CYCLE;
    const [voter, time] = [broadcast.satellite, statedOrbitTime(broadcast)];
    this.witnesses.set(`${voter} ${time}`, { voter, time, isCyclic, heardS });
  }

  /** The week that most current messages agree on. `hint` tells only which 1024 weeks it is in. */
  verdict(hint?: GpsTime): WeekVerdict | undefined {
    const current = [...this.witnesses.values()].flatMap(({ voter, time, isCyclic, heardS }) => {
      const weekStart = time - (heardS ?? this.firstS ?? NaN);
      const week = Math.round(weekStart / WEEK_S);
      const isCurrent = Math.abs(weekStart - week * WEEK_S) <= CURRENT_EPHEMERIS_S;
      return isCurrent ? { voter, week, isCyclic, isNearWeekEnd: isNearWeekEnd(time) } : [];
    });
    const votes = new Map(current.map((vote) => [vote.voter, vote])).values();
    const parties = groups(votes, ({ week }) => modulo(week, GPS_WEEK_CYCLE));
    const winner = greatest(parties, ([, party]) => party.length);
    if (!winner) return undefined;
    const [cyclicWeek, party] = winner;
    const exactWeek = party.find(({ isCyclic }) => !isCyclic)?.week;
    const isCycleAssumed = exactWeek === undefined && hint === undefined;
    return {
      week: exactWeek ?? this.fullWeek(cyclicWeek, hint),
      isConvincing: party.length >= CONVINCING_WITNESSES && !isCycleAssumed,
      isNearWeekEnd: party.every((vote) => vote.isNearWeekEnd),
      isCycleAssumed,
    };
  }

  private fullWeek(cyclicWeek: number, hint?: GpsTime): number {
    const lastWeek = lastPlausibleWeek(hint);
    const weeks = range(WEEK_CYCLES)
      .map((cycle) => cyclicWeek + cycle * GPS_WEEK_CYCLE)
      .filter((week) => week <= lastWeek);
    const byLeapSeconds = weeks.findLast(
      (week) => leapSeconds(week * WEEK_S + (this.firstS ?? 0)) === this.leapS,
    );
    return byLeapSeconds ?? weeks.at(-1) ?? cyclicWeek;
  }
}
