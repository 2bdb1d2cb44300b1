import type { Warning } from '@groundshift/diagnostics';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';

export function sessionsClosed(closedBefore: GpsTime): Warning {
  return {
    code: 'sessions-closed',
    message:
      `Retention has deleted the observations before ${formatGpsTime(closedBefore)}. Those sessions keep their ` +
      'solutions, and no later file, change or reprocessing reaches them. To solve them again, upload their files to a new network.',
  };
}
