import type { Warning } from '@groundshift/diagnostics';
import { type Enu, formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';

/** `20:54:16`. */
export function clockTime(time: GpsTime): string {
  return formatGpsTime(time).slice(11, 19);
}

export function describeShift([east, north, up]: Enu): string {
  const mm = (valueM: number): number => Math.round(1000 * valueM) || 0;
  return `${mm(east)} mm east, ${mm(north)} mm north and ${mm(up)} mm up`;
}

/** `stepped 400 mm east, 0 mm north and -300 mm up at 18:00:00`. */
function describeMovements(movements: Movement[]): string {
  const describe = ({ kind, time, end, displacementM }: Movement): string =>
    kind === 'step'
      ? `stepped ${describeShift(displacementM)} at ${clockTime(time)}`
      : `crept ${describeShift(displacementM)} from ${clockTime(time)} to ${clockTime(end)}`;
  return movements.map(describe).join(', and ');
}

/** What happened, and which moment the session's position stands for. Empty if nothing happened. */
export function movementNote(movements: Movement[]): string {
  if (movements.length === 0) return '';
  const [steps, creeps] = (['step', 'creep'] as const).map((kind) =>
    movements.some((one) => one.kind === kind),
  );
  const moment = [creeps && 'in the middle of the data', steps && 'after the last step'];
  return `${describeMovements(movements)}: the position is that ${moment.filter(Boolean).join(' ')}`;
}

/** `remark` follows the account of the movements. */
export function movedWarnings(station: string, movements: Movement[], remark = ''): Warning[] {
  if (movements.length === 0) return [];
  const message = `${station} moved within the session: it ${describeMovements(movements)}${remark}`;
  return [{ code: 'moved-in-session', station, message }];
}
