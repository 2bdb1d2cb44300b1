import type { LiveEpochView } from '@groundshift/contracts';
import { formatGpsTime } from '@groundshift/geodesy';
import type { LiveRow } from '@groundshift/operations';
import { epochView } from '../series/epoch.controller';

export function liveEpochView(row: LiveRow): LiveEpochView {
  return { ...epochView(row.station.name, row), data_until: formatGpsTime(row.dataUntil) };
}
