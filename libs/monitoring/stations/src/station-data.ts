import type { AntennaCalibration } from '@groundshift/antennas';
import type { Ecef, Enu, GpsTime } from '@groundshift/geodesy';
import type { Observations } from '@groundshift/observations';

/** The antenna in place from a moment until the next entry. The first entry also covers earlier data. */
export interface Equipment {
  from: GpsTime;
  /** From the marker to the antenna reference point. */
  eccentricityM: Enu;
  antennaType?: string;
  calibration?: AntennaCalibration;
}

/** A station as the solver takes it. */
export interface StationData {
  id: string;
  /** A reference's held coordinates. For a monitor, only a check that the data is its own. */
  marker?: Ecef;
  /** Of a reference's coordinates, if they were estimated and not surveyed. */
  markerSigmaM?: Enu;
  /** Ascending by `from`. */
  equipment: Equipment[];
  /** May reach beyond the span that is solved. */
  observations: Observations;
}

export interface ReferenceData extends StationData {
  marker: Ecef;
}
