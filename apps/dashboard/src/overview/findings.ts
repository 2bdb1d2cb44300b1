import type { AlarmView, SourceView, StationView, WarningView } from '@groundshift/contracts';
import { byUrgency, moment, type Tone, describeMotion } from '@groundshift/presentation';
import { REFERENCES_FOR_CORRECTION } from '@groundshift/solutions';
import { hasMoved } from '@groundshift/time-series';
import { isAiling } from '../sources/ailing';

/** Something that the person on duty should look at. */
export interface Finding {
  tone: Tone;
  kind: string;
  station: string | null;
  text: string;
  isMovement?: boolean;
}

function alarmFinding({ level, state, station, message, unit }: AlarmView): Finding {
  const text = state === 'acknowledged' ? `${message} Acknowledged.` : message;
  return { tone: level, kind: level, station, text, isMovement: unit.startsWith('mm') };
}

function sourceFinding({ name, health: { state, message } }: SourceView): Finding {
  return { tone: 'warning', kind: `source ${state}`, station: null, text: `${name}: ${message}` };
}

/** Why a station's result of the latest session is not to be relied on, if it is not. */
function doubtAbout(
  { id, role, latest }: StationView,
  lastSession: string,
  canCorrect: boolean,
): Finding[] {
  const doubt = (kind: string, text: string): Finding[] => [
    { tone: 'warning', kind, station: id, text },
  ];
  if (!latest) return doubt('no data', 'It has never been solved.');
  if (latest.start !== lastSession)
    return doubt('no data', `Its last solution is of ${moment(latest.start)}.`);
  if (latest.status === 'rejected') return doubt('rejected', latest.note);
  if (latest.status === 'float')
    return doubt('float', latest.note || 'Its ambiguities are not fixed.');
  if (canCorrect && role === 'monitor' && latest.mode === 'direct')
    return doubt('uncorrected', 'The ionosphere is not removed from it.');
  return [];
}

export interface Evidence {
  stations: StationView[];
  alarms: AlarmView[];
  sources: SourceView[];
  lastSession: string | null;
  /** Of the last session. */
  warnings: WarningView[];
}

/** The gravest first: alarms, sources, doubts about the latest session, movement without an alarm. */
export function findingsOf({
  stations,
  alarms,
  sources,
  lastSession,
  warnings,
}: Evidence): Finding[] {
  const references = stations.filter(({ role }) => role === 'reference');
  const canCorrect = references.length >= REFERENCES_FOR_CORRECTION;
  // A lone reference has nothing to be solved against.
  const solvable = stations.filter(({ role }) => role === 'monitor' || references.length > 1);
  const raised = alarms.toSorted(byUrgency).map(alarmFinding);
  const alarmed = new Set(
    raised.filter(({ isMovement }) => isMovement).map(({ station }) => station),
  );
  return [
    ...raised,
    ...sources.filter(({ health }) => isAiling(health)).map(sourceFinding),
    ...(lastSession === null
      ? []
      : solvable.flatMap((station) => doubtAbout(station, lastSession, canCorrect))),
    ...stations
      .filter(({ id, velocity }) => hasMoved(velocity) && !alarmed.has(id))
      .map(({ id, velocity }): Finding => ({
        tone: 'neutral',
        kind: 'moved',
        isMovement: true,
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
