import type { Ecef, GpsTime } from '@groundshift/geodesy';

export type StationRole = 'reference' | 'monitor';

/** What the station table says about the antenna. Each given field overrides the files' headers. */
export interface AntennaEntry {
  /** Absent: since the beginning. */
  validFrom?: GpsTime;
  antenna?: string;
  antennaSerial?: string;
  antennaHeightM?: number;
}

/** A station of the table. Rows that repeat an id with another `valid_from` make up its history. */
export interface Station {
  id: string;
  role: StationRole;
  /** The marker. Absent when left blank. */
  position?: Ecef;
  /** Ascending by `validFrom`. */
  antennaHistory: AntennaEntry[];
}

/** In a folder of data, and in any case of letters. */
export const STATION_TABLE_NAME = 'stations.csv';
