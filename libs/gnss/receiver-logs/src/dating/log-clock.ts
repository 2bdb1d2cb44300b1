import { formatGpsDate, gpsWeek, HOUR_S, WEEK_S, type GpsTime } from '@groundshift/geodesy';
import { MalformedMessage } from '../bits/bit-reader';
import type { Frame } from '../frame';
import type { LogReport } from '../log-report';
import { readObservationHeader, type ObservationHeader } from '../rtcm/message-header';
import { isUbxMeasurement, ubxEpochOf } from '../ubx/ubx-measurements';
import { nearestInPeriod } from './periods';
import { WeekEvidence } from './week-evidence';

/** Hours of a busy stream, and a bound on memory. Each held frame also costs its wrapping. */
const MOST_HELD_BYTES = 2 ** 24;
const FRAME_OVERHEAD_BYTES = 200;
/** A stream that sends ephemerides has sent several within this much of its own time. */
const EPHEMERIS_WAIT_S = 120;
/** An epoch this close to the approximate time is live, and needs no other evidence. */
const LIVE_WITHIN_S = 600;
/** A break this long may hide whole weeks, so the week is found anew. */
const LONGEST_BREAK_S = HOUR_S;
/** Nothing but ephemerides can tell how long a break was, so they are worth a longer wait. */
const WAIT_AFTER_BREAK_S = HOUR_S;

/** Gets each frame with a time close to it, or with none if the log has not told any. */
export type DatedFrameHandler = (frame: Frame, near: GpsTime | undefined) => void;

function timedHeaderOf(frame: Frame): ObservationHeader | undefined {
  const header = frame.protocol === 'RTCM 3' ? readObservationHeader(frame) : undefined;
  return header?.system === 'R' ? undefined : header;
}

/** A malformed frame tells nothing here, and is reported when it is decoded. */
function unlessMalformed<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedMessage) return undefined;
    throw error;
  }
}

/** RTCM epochs have no week. This holds frames back until it is known, and then follows the time. */
export class LogClock {
  approximateTime?: GpsTime;
  private time?: GpsTime;
  /** Present while frames are held back. */
  private evidence? = new WeekEvidence();
  private held: Frame[] = [];
  private heldBytes = 0;

  constructor(
    private readonly handle: DatedFrameHandler,
    private readonly report: LogReport,
    private readonly fileNameDate?: GpsTime,
  ) {}

  /** Of the last epoch that was handed on. */
  get latest(): GpsTime | undefined {
    return this.time;
  }

  push(frame: Frame): void {
    const stated = isUbxMeasurement(frame) ? unlessMalformed(() => ubxEpochOf(frame)) : undefined;
    if (stated) this.release(stated[0]);
    const time = this.timeOf(frame);
    if (!this.evidence && Math.abs((time ?? 0) - (this.time ?? 0)) > LONGEST_BREAK_S)
      this.evidence = new WeekEvidence();
    if (this.evidence) this.hold(frame, this.evidence);
    else this.handle(frame, (this.time = time));
  }

  /** Decides with what is known, and hands on all that is held. */
  flush(): void {
    const { evidence } = this;
    if (!evidence) return;
    this.report.offset = this.held[0]?.offset ?? 0;
    this.release(
      evidence.firstS === undefined ? this.time : this.decide(evidence, evidence.firstS),
    );
    if (this.time === undefined) this.evidence = new WeekEvidence();
  }

  private get hint(): GpsTime | undefined {
    return this.time ?? this.approximateTime ?? this.fileNameDate;
  }

  private timeOf(frame: Frame): GpsTime | undefined {
    if (this.time === undefined) return undefined;
    const header = unlessMalformed(() => timedHeaderOf(frame));
    return header ? nearestInPeriod(header.timeMs / 1000, WEEK_S, this.time) : this.time;
  }

  private hold(frame: Frame, evidence: WeekEvidence): void {
    this.held.push({ ...frame, payload: frame.payload.slice() });
    this.heldBytes += frame.payload.length + FRAME_OVERHEAD_BYTES;
    if (frame.protocol === 'RTCM 3') {
      unlessMalformed(() => {
        const header = readObservationHeader(frame);
        if (header) evidence.addEpoch(header);
        else evidence.addMessage(frame);
      });
    }
    const live = this.liveTime(evidence);
    if (live !== undefined) this.release(live);
    else if (this.heldBytes > MOST_HELD_BYTES || this.knowsEnough(evidence)) this.flush();
  }

  /** An old log that is replayed may happen to be at the present time of the week. */
  private liveTime(evidence: WeekEvidence): GpsTime | undefined {
    const { firstS } = evidence;
    if (firstS === undefined || this.approximateTime === undefined) return undefined;
    const time = nearestInPeriod(firstS, WEEK_S, this.approximateTime);
    if (Math.abs(time - this.approximateTime) > LIVE_WITHIN_S) return undefined;
    const verdict = evidence.verdict(this.approximateTime);
    const isDenied = verdict && !verdict.isNearWeekEnd && verdict.week !== gpsWeek(time);
    return isDenied ? undefined : time;
  }

  private knowsEnough(evidence: WeekEvidence): boolean {
    const { firstS, latestS = 0 } = evidence;
    if (firstS === undefined) return false;
    const verdict = evidence.verdict(this.hint);
    if (verdict?.isConvincing) return true;
    const canDecide = (verdict ?? this.time ?? this.approximateTime) !== undefined;
    const waitS = this.time === undefined ? EPHEMERIS_WAIT_S : WAIT_AFTER_BREAK_S;
    return canDecide && Math.abs(latestS - firstS) >= waitS;
  }

  /** The time of the first held epoch. What the log says outranks what is said about it. */
  private decide(evidence: WeekEvidence, firstS: number): GpsTime | undefined {
    const { hint } = this;
    const verdict = evidence.verdict(hint);
    const hinted = hint && nearestInPeriod(firstS, WEEK_S, hint);
    const stated = verdict && verdict.week * WEEK_S + firstS;
    if (!verdict || stated === undefined) {
      if (hinted !== undefined) this.explainHint(hinted);
      return hinted;
    }
    const weeksOff = hinted === undefined ? undefined : Math.round((stated - hinted) / WEEK_S);
    if (verdict.isNearWeekEnd && Math.abs(weeksOff ?? 0) === 1 && this.time === undefined)
      return hinted;
    if (weeksOff && this.time === undefined) {
      const message = `The log's own messages date it to ${formatGpsDate(stated)}, which is used instead of ${formatGpsDate(hint ?? 0)}.`;
      this.report.warn('date-contradicted', message);
    } else if (hint === undefined && (verdict.isCycleAssumed || verdict.isNearWeekEnd)) {
      const doubt = verdict.isCycleAssumed ? 'modulo 1024 weeks' : "roughly, at the week's end";
      const message = `The ephemerides give the week only ${doubt}. The log is taken to start on ${formatGpsDate(stated)}; if that is wrong, put the date in the file's name.`;
      this.report.warn('week-assumed', message);
    }
    return stated;
  }

  private explainHint(time: GpsTime): void {
    if (this.time !== undefined) {
      const message = 'Time jumps here, and no ephemeris tells the week. The nearest is assumed.';
      this.report.warn('week-assumed', message);
    } else if (this.approximateTime === undefined) {
      const message = `RTCM has no week, so the file's name is used: the log starts on ${formatGpsDate(time)}.`;
      this.report.warn('week-assumed', message);
    }
  }

  private release(firstTime: GpsTime | undefined): void {
    this.time = firstTime;
    if (!this.evidence) return;
    const { held } = this;
    this.evidence = undefined;
    this.held = [];
    this.heldBytes = 0;
    for (const frame of held) this.handle(frame, (this.time = this.timeOf(frame)));
  }
}
