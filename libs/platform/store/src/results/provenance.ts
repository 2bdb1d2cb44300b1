import type { Ecef, Enu, GpsTime } from '@groundshift/geodesy';
import type { SamplingGrid } from '@groundshift/observations';
import type { SolverSettings } from '@groundshift/solutions';

/** What was used of one station. */
export interface StationProvenance {
  station: string;
  /** A reference's held coordinates. */
  marker?: Ecef;
  equipment: {
    from: GpsTime;
    antennaType?: string;
    antennaSerial?: string;
    antennaAzimuthDeg?: number;
    eccentricityM: Enu;
    /** The type of the ANTEX record that was applied. */
    calibration?: string;
    /** Set if that record is of this one antenna. */
    calibrationSerial?: string;
    calibrationFile?: string;
  }[];
  /** Of its observations and calibrations. */
  fileIds: string[];
}

export interface ProductProvenance {
  softwareVersion: string;
  settings: SolverSettings;
  references: StationProvenance[];
  /** The number of their frame. Default 0. */
  frame?: number;
  orbitFileIds: string[];
  /** The monitors' grids that the product provides for. */
  monitorGrids: SamplingGrid[];
}

/** What a solution used besides its residual product. */
export interface SolutionInputs {
  /** The monitor, or both of a pair. A reference is in the product's provenance. */
  stations: StationProvenance[];
  weights?: Record<string, number>;
  /** The products of the sessions around it, if it asked them for help with its integers. */
  surroundings?: string[];
}
