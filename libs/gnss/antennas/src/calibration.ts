import type { Enu } from '@groundshift/geodesy';

/** One frequency of an ANTEX record. Plain arrays, so that it can be stored as JSON. */
export interface FrequencyCalibration {
  /** As in ANTEX: `G01`, `E05`. */
  frequency: string;
  /** From the antenna reference point to the mean phase centre. */
  offsetM: Enu;
  /** The azimuth-independent variation at each zenith angle. */
  variationM: number[];
  /** A row like `variationM` for each azimuth from 0 to 360° inclusive; absent if not calibrated. */
  azimuthVariationM?: number[][];
}

/** A receiver antenna's ANTEX record. */
export interface AntennaCalibration {
  /** 16 columns of model, then the radome. */
  type: string;
  /** Set for a calibration of one individual antenna. */
  serialNumber?: string;
  /** Where the north mark of a mounted antenna points, clockwise from north. No ANTEX record has it. */
  azimuthDeg?: number;
  firstZenithDeg: number;
  zenithStepDeg: number;
  frequencies: FrequencyCalibration[];
}
