import type { NetworkOverview } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { HOUR_S, type GpsTime } from '@groundshift/geodesy';
import { moment, describeMotion } from '@groundshift/presentation';
import type { Verdict } from '../controls/page';
import { duration, gpsTime, sessionSeconds } from '../time';

/** Receivers send a session's file soon after its end. This much later, something is wrong. */
const DELIVERY_ALLOWANCE_S = 6 * HOUR_S;

export function alarmVerdict({ open_alarms, last_session }: NetworkOverview): Verdict {
  const { critical, warning } = open_alarms;
  const warnings = counted(warning, 'warning');
  if (critical > 0)
    return {
      tone: 'critical',
      value: `${critical} critical`,
      detail: warning > 0 ? `and ${warnings}` : 'No other alarm',
    };
  if (warning > 0) return { tone: 'warning', value: warnings, detail: 'None is critical' };
  if (last_session === null)
    return { tone: 'neutral', value: 'None active', detail: 'Nothing to judge yet' };
  return { tone: 'good', value: 'None active', detail: 'No rule’s threshold is passed' };
}

export function movementVerdict(network: NetworkOverview): Verdict {
  const { motion, first_session, last_session, session } = network;
  const { judged, moving, fastest } = motion;
  if (judged === 0 || !first_session || !last_session)
    return { tone: 'neutral', value: 'Not known yet', detail: 'Too few solutions for a velocity' };
  if (!fastest) {
    // The span matters: in a few days of data only a fast movement can be seen.
    const span = duration(gpsTime(last_session) + sessionSeconds(session) - gpsTime(first_session));
    return {
      tone: 'good',
      value: 'None found',
      detail: `At ${counted(judged, 'station')}, in ${span} of data`,
    };
  }
  const detail = `${fastest.station}: ${describeMotion(fastest.velocity)}`;
  return { tone: 'warning', value: counted(moving, 'station'), detail };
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
  if (ageS > sessionS + DELIVERY_ALLOWANCE_S && !simulated) {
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
