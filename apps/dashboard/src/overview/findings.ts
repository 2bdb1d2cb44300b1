import type { AlarmView, StationView, WarningView } from '@groundshift/contracts';
import { byUrgency, moment, type Tone, describeMotion, hasMoved } from '@groundshift/report';

/** Something that the person on duty should look at. */
export interface Finding {
  tone: Tone;
  kind: string;
  station: string | null;
  text: string;
}

function alarmFinding({ level, state, station, message, since }: AlarmView): Finding {
  const seen = state === 'acknowledged' ? ' Acknowledged.' : '';
  return { tone: level, kind: level, station, text: `${message} Since ${moment(since)}.${seen}` };
}

/** Why a station's result of the latest session is not to be relied on, if it is not. */
export function doubtAbout({ id, role, latest }: StationView, lastSession: string): Finding[] {
  const doubt = (kind: string, text: string): Finding[] => [
    { tone: 'warning', kind, station: id, text },
  ];
  if (!latest) return doubt('no data', 'It has never been solved.');
  if (latest.start !== lastSession)
    return doubt('no data', `Its last solution is of ${moment(latest.start)}.`);
  if (latest.status === 'rejected') return doubt('rejected', latest.note);
  if (latest.status === 'float')
    return doubt('float', latest.note || 'Its ambiguities are not fixed.');
  if (role === 'monitor' && latest.mode === 'direct')
    return doubt('uncorrected', 'The ionosphere is not removed from it.');
  return [];
}

export interface Evidence {
  stations: StationView[];
  alarms: AlarmView[];
  lastSession: string | null;
  /** Of the last session. */
  warnings: WarningView[];
}

/** The gravest first: alarms, then doubts about the latest session, then movement without an alarm. */
export function findingsOf({ stations, alarms, lastSession, warnings }: Evidence): Finding[] {
  const alarmed = new Set(
    alarms.filter(({ unit }) => unit.startsWith('mm')).map(({ station }) => station),
  );
  return [
    ...alarms.toSorted(byUrgency).map(alarmFinding),
    ...(lastSession === null
      ? []
      : stations.flatMap((station) => doubtAbout(station, lastSession))),
    ...stations
      .filter(({ id, velocity }) => hasMoved(velocity) && !alarmed.has(id))
      .map(({ id, velocity }): Finding => ({
        tone: 'neutral',
        kind: 'moved',
        station: id,
        text: describeMotion(velocity),
      })),
    ...warnings.map(({ station = null, message }): Finding => ({
      tone: 'neutral',
      kind: 'note',
      station,
      text: message,
    })),
  ];
}
