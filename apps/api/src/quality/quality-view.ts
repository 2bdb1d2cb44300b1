import type { QualityView } from '@groundshift/contracts';
import { formatGpsTime } from '@groundshift/geodesy';
import type { DailyQuality } from '@groundshift/store';

export function qualityView(quality: DailyQuality): QualityView {
  return {
    station: quality.station.name,
    day: formatGpsTime(quality.day),
    epochs: quality.epochs,
    interval_s: quality.intervalS,
    completeness: quality.completeness,
    gaps: quality.gaps,
    slips: quality.slips,
    multipath_m: quality.multipathM,
    signal_strength_dbhz: quality.signalStrengthDbHz,
  };
}
