import { groups } from 'd3-array';
import { isAboutMovement } from '@groundshift/alarms';
import type {
  AlarmView,
  NetworkOverview,
  SourceView,
  StationView,
  WarningView,
} from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import {
  byUrgency,
  describeMotion,
  moment,
  MOTION_STATE_LABELS,
  type Tone,
} from '@groundshift/presentation';
import { REFERENCES_FOR_CORRECTION } from '@groundshift/solutions';
import { commonMovements } from '@groundshift/time-series';
import { isAiling } from '../sources/ailing';

/** Something that the person on duty should look at. */
export interface Finding {
  tone: Tone;
  kind: string;
  station: string | null;
  text: string;
  isMovement?: boolean;
  /** The tab of the Alarms page on which it is put right. */
  alarmsTab?: string;
}

/** One slide passes several rules' thresholds, and is still one thing to look at. */
function alarmFindings(alarms: AlarmView[]): Finding[] {
  const subjectOf = ({ id, kind, station, other_station }: AlarmView): string =>
    isAboutMovement(kind) && other_station === null ? `at ${station}` : id;
  return groups(alarms.toSorted(byUrgency), subjectOf).map(([, own]) => {
    const [{ level, station, message, kind }, ...others] = own;
    const text = [
      message,
      ...new Set(own.map(({ action }) => action && `Action: ${action}`)),
      others.length > 0 && `Also: ${[...new Set(others.map(({ rule }) => rule))].join(', ')}.`,
      own.every(({ state }) => state === 'acknowledged') && 'Acknowledged.',
    ];
    return {
      tone: level,
      kind: level,
      station,
      text: text.filter(Boolean).join(' '),
      isMovement: isAboutMovement(kind),
    };
  });
}

/** What keeps an alarm from reaching anybody. */
function noticeFindings(notices: NetworkOverview['notices']): Finding[] {
  const { rules, channels, failing, error, lacks_mail_server } = notices;
  const finding = (tone: Tone, kind: string, text: string, page = 'channels'): Finding => ({
    ...{ tone, kind, text, station: null },
    alarmsTab: page,
  });
  return [
    rules === 0 && finding('warning', 'no rule', 'No rule on movement is switched on.', 'rules'),
    channels === 0 &&
      finding(
        'warning',
        'nobody is told',
        'This network has no channel, so its alarms reach nobody.',
      ),
    lacks_mail_server &&
      finding(
        'critical',
        'no mail server',
        'An e-mail channel cannot send. The operator must set GROUNDSHIFT_SMTP_URL.',
      ),
    failing > 0 &&
      finding(
        'critical',
        'notices fail',
        `${counted(failing, 'notice')} did not get through. ${error ?? ''}`,
      ),
  ].filter((one) => one !== false);
}

function sourceFinding({ name, health: { state, message } }: SourceView): Finding {
  return { tone: 'warning', kind: `source ${state}`, station: null, text: `${name}: ${message}` };
}

/** Why a station's result of the latest session is not to be relied on, if it is not. */
function doubtAbout(
  { id, role, latest, unjudged_because }: StationView,
  lastSession: string,
  canCorrect: boolean,
): Finding[] {
  const doubt = (kind: string, text: string): Finding[] => [
    { tone: 'warning', kind, station: id, text },
  ];
  if (!latest) return doubt('no data', 'It has never been solved.');
  if (latest.start !== lastSession)
    return doubt(
      'no data',
      `It cannot be judged: its last solution is of ${moment(latest.start)}.`,
    );
  if (latest.status === 'rejected') return doubt('rejected', latest.note);
  if (latest.status === 'float')
    return doubt('float', latest.note || 'Its ambiguities are not fixed.');
  if (canCorrect && role === 'monitor' && latest.mode === 'direct')
    return doubt('uncorrected', 'The ionosphere is not removed from it.');
  return role === 'monitor' && unjudged_because ? doubt('not judged', unjudged_because) : [];
}

export interface Evidence {
  stations: StationView[];
  alarms: AlarmView[];
  sources: SourceView[];
  notices: NetworkOverview['notices'];
  lastSession: string | null;
  /** Of the last session. */
  warnings: WarningView[];
}

/** The gravest first: alarms, movement without one, notices, sources, doubts about the latest session. */
export function findingsOf({
  stations,
  alarms,
  sources,
  notices,
  lastSession,
  warnings,
}: Evidence): Finding[] {
  const references = stations.filter(({ role }) => role === 'reference');
  const canCorrect = references.length >= REFERENCES_FOR_CORRECTION;
  // A lone reference has nothing to be solved against.
  const solvable = stations.filter(({ role }) => role === 'monitor' || references.length > 1);
  const solved = stations.filter(({ role, latest }) => role === 'monitor' && latest);
  const common = commonMovements(
    solved.map(({ motion }) => (motion?.last_movement ? [motion.last_movement] : [])),
  );
  const raised = alarmFindings(alarms);
  const alarmed = new Set(
    raised.filter(({ isMovement }) => isMovement).map(({ station }) => station),
  );
  const inState = (wanted: StationView['state'], tone: Tone): Finding[] =>
    stations
      .filter(({ id, state }) => state === wanted && !alarmed.has(id))
      .map(({ id, motion }) => ({
        tone: motion?.awaiting_confirmation || motion?.accelerating ? 'warning' : tone,
        kind: MOTION_STATE_LABELS[wanted],
        isMovement: true,
        station: id,
        text: describeMotion(motion),
      }));
  return [
    ...common.map(({ message }): Finding => ({
      tone: 'warning',
      kind: 'all moved',
      station: null,
      text: message,
    })),
    ...raised,
    ...inState('awaiting-confirmation', 'warning'),
    ...inState('moving', 'neutral'),
    ...noticeFindings(notices),
    ...sources.filter(({ health }) => isAiling(health)).map(sourceFinding),
    ...(lastSession === null
      ? []
      : solvable.flatMap((station) => doubtAbout(station, lastSession, canCorrect))),
    ...warnings.map(({ station = null, message }): Finding => ({
      tone: 'neutral',
      kind: 'note',
      station,
      text: message,
    })),
  ];
}
