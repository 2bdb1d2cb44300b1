import type { NetworkOverview } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { HOUR_S, type GpsTime } from '@groundshift/geodesy';
import { moment, judgeNetworkMotion, type Verdict } from '@groundshift/presentation';
import { duration, gpsTime, sessionSeconds } from '../time';

/** Receivers send a session's file soon after its end. This much later, something is wrong. */
const DELIVERY_ALLOWANCE_S = 6 * HOUR_S;

function isOverdue({ last_session, session, simulated }: NetworkOverview, now: GpsTime): boolean {
  if (last_session === null || simulated) return false;
  return now - gpsTime(last_session) > 2 * sessionSeconds(session) + DELIVERY_ALLOWANCE_S;
}

export function alarmVerdict(network: NetworkOverview, now: GpsTime): Verdict {
  const { open_alarms, last_session, motion, notices } = network;
  const { critical, warning } = open_alarms;
  const warnings = counted(warning, 'warning');
  if (critical > 0)
    return {
      tone: 'critical',
      value: `${critical} critical`,
      detail: warning > 0 ? `and ${warnings}` : 'No other alarm',
    };
  if (warning > 0) return { tone: 'warning', value: warnings, detail: 'None is critical' };
  const doubt = [
    last_session === null && 'Nothing to judge yet',
    notices.rules === 0 && 'No rule watches for movement',
    motion.awaiting_confirmation > 0 && 'A departure awaits confirmation',
    motion.foremost?.motion?.awaiting_confirmation && 'A departure awaits confirmation',
    motion.unjudged > 0 && `${counted(motion.unjudged, 'monitor')} cannot be judged`,
    isOverdue(network, now) && 'The latest data is overdue',
  ].find((text) => typeof text === 'string');
  if (doubt) return { tone: 'neutral', value: 'None active', detail: doubt };
  return { tone: 'good', value: 'None active', detail: 'No rule’s threshold is passed' };
}

export function movementVerdict(network: NetworkOverview, now: GpsTime): Verdict {
  const { motion, first_session, last_session, session, open_alarms } = network;
  const verdict = judgeNetworkMotion(motion);
  if (motion.moving > 0 && open_alarms.critical > 0) return { ...verdict, tone: 'critical' };
  if (verdict.tone !== 'good' || !first_session || !last_session) return verdict;
  // The span matters: in a few days of data only a fast movement can be seen.
  const end = gpsTime(last_session) + sessionSeconds(session);
  const detail = `${verdict.detail}, in ${duration(end - gpsTime(first_session))} of data`;
  if (!isOverdue(network, now)) return { ...verdict, detail };
  return { tone: 'neutral', value: 'Not known now', detail: `None found until ${moment(end)}` };
}

/** Whether the latest session is both recent and well solved. */
export function dataVerdict(network: NetworkOverview, now: GpsTime): Verdict {
  const { last_session, monitors, fixed_in_last_session: fixed, simulated } = network;
  if (last_session === null)
    return { tone: 'neutral', value: 'None yet', detail: 'No session is solved yet' };
  const sessionS = sessionSeconds(network.session);
  const ageS = now - gpsTime(last_session) - sessionS;
  const session = `Session of ${moment(last_session)}`;
  const fixes = `${fixed} of ${monitors} fixed`;
  if (isOverdue(network, now)) {
    return { tone: 'warning', value: `${duration(ageS)} old`, detail: `${session}: ${fixes}` };
  }
  const tone = fixed === monitors ? 'good' : fixed === 0 ? 'critical' : 'warning';
  if (simulated) return { tone, value: fixes, detail: session };
  return {
    tone,
    value: fixes,
    detail: `${session}, ${ageS < 0 ? 'not over yet' : `ended ${duration(ageS)} ago`}`,
  };
}

export function workVerdict({ status }: NetworkOverview): Verdict {
  const { pending, failed, files, refused_files: refused } = status;
  const detail = counted(files, 'file') + (refused > 0 ? `, ${refused} refused` : '');
  if (failed > 0) return { tone: 'critical', value: counted(failed, 'failed job'), detail };
  if (pending > 0) return { tone: 'neutral', value: `${counted(pending, 'job')} to do`, detail };
  return { tone: files > 0 ? 'good' : 'neutral', value: files > 0 ? 'Up to date' : 'Idle', detail };
}
