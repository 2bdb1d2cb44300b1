import type { Warning } from '@groundshift/diagnostics';
import type { Ecef } from '@groundshift/geodesy';
import { samplingGrid, sliceObservations } from '@groundshift/observations';
import type { StationData } from '@groundshift/stations';
import { locate } from '../baseline/locate';
import type { Session } from '../network/product';
import { CHANNELS } from '../sky/channels';
import { describeGrid } from '../sky/epochs';
import { channelOfRow, countPresent, type Rows } from '../sky/rows';
import { receive, type Reception } from '../station/reception';
import type { Base, ReceivedStation } from '../station/reduce';

/** A monitor on the session's rows, and roughly where it is. */
export interface Placement extends ReceivedStation {
  start: Ecef;
  /** The session's, which a placed monitor is sure to have. */
  master: Base;
}

const BEIDOU_CHANNELS = [...CHANNELS.keys()].filter((index) => CHANNELS[index].system === 'C');

/** B1I and B1C share their errors, so using both would count a satellite twice. */
function keepOneBeidouChannel(rows: Rows, { first }: Reception, basePhaseM: Float64Array): void {
  if (!rows.slots.some(({ channel }) => channel === BEIDOU_CHANNELS[1])) return;
  const counts = new Int32Array(CHANNELS.length);
  for (let row = 0; row < rows.rowCount; row++) {
    if (!Number.isNaN(first.phaseM[row] + basePhaseM[row])) counts[channelOfRow(rows, row)]++;
  }
  const [, lesser] = BEIDOU_CHANNELS.toSorted((a, b) => counts[b] - counts[a]);
  for (let row = 0; row < rows.rowCount; row++) {
    if (channelOfRow(rows, row) === lesser) first.phaseM[row] = NaN;
  }
}

function whyUnplaced(
  { product, sky }: Session,
  monitor: StationData,
  reception: Reception,
): Warning {
  const about = (code: string, message: string): Warning => ({
    code,
    station: monitor.id,
    message,
  });
  const own = sliceObservations(monitor.observations, product.session);
  if (own.epochS.length === 0) {
    return about('no-data', `${monitor.id} has no observations in the session`);
  }
  if (reception.tagOffsetS.every(Number.isNaN)) {
    const [its, theirs] = [samplingGrid(own), product.master?.grid].map(describeGrid);
    return about(
      'no-common-epochs',
      `${monitor.id} shares no epoch with the references: it samples ${its}, and ${product.master?.id} ${theirs}; record at the same times, or one of them at 1 s`,
    );
  }
  if (countPresent(reception.first.phaseM, { first: 0, end: sky.rowCount }) === 0) {
    return about(
      'no-common-signals',
      `${monitor.id} has no L1, E1 or B1 carrier phase of a satellite that the references track; record phases of the same systems`,
    );
  }
  return about(
    'no-code-position',
    `the codes of ${monitor.id} give no position: it shares too few satellites and epochs with ${product.master?.id}, or they are corrupt`,
  );
}

/** Places a monitor by its codes, or says why nothing can be solved for it. */
export function placeMonitor(session: Session, monitor: StationData): Placement | Warning {
  const { product, sky } = session;
  const { master, hub, obstacle } = product;
  const reception = receive(sky, monitor.observations);
  if (!master) return obstacle ?? whyUnplaced(session, monitor, reception);
  keepOneBeidouChannel(sky, reception, (hub ?? master).first.phaseM);
  const station = { id: monitor.id, equipment: monitor.equipment, reception };
  const hasPhase = reception.first.phaseM.some(Number.isFinite);
  const start = hasPhase && ((hub && locate(sky, station, hub)) ?? locate(sky, station, master));
  return start ? { ...station, start, master } : whyUnplaced(session, monitor, reception);
}
