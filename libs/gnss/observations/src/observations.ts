import type { Ecef, Enu, GpsTime } from '@groundshift/geodesy';
import type { SatelliteId, SignalCode } from './signals';

export { HALF_CYCLE, LOCK_LOST } from '@groundshift/kernels';

/**
 * A loss-of-lock bit of our own. RTCM gave this GLONASS phase in metres and no frequency number,
 * so it counts cycles of the band's centre until `withFrequencyNumber` is applied.
 */
export const CENTRE_FREQUENCY = 8;

/**
 * One signal of one satellite, with a row for each epoch that has any value. Missing values are NaN.
 * RINEX 2 types become: C1, L1, D1, S1 `1C`; P1 `1W`; P2, L2, D2, S2 `2W`; C2 `2X`; band 5 `5X`.
 */
export interface Track {
  satellite: SatelliteId;
  signal: SignalCode;
  /** A GLONASS satellite's, if the file or stream states it. */
  frequencyNumber?: number;
  /** Ascending indexes into `Observations.epochS`. */
  epoch: Uint32Array;
  codeM: Float64Array;
  phaseCycles: Float64Array;
  /** The phase's RINEX loss-of-lock digit. */
  lossOfLock: Uint8Array;
  /** Absent when the track has none, and in epoch blocks. */
  dopplerHz?: Float64Array;
  /** Absent when the track has none. */
  strengthDbHz?: Float32Array;
}

/** All of a track but its columns. */
export function trackName(track: Track): Pick<Track, 'satellite' | 'signal' | 'frequencyNumber'> {
  const { satellite, signal, frequencyNumber } = track;
  return { satellite, signal, ...(frequencyNumber !== undefined && { frequencyNumber }) };
}

/** What one receiver measured over some span. */
export interface Observations {
  /** A whole second that the tags count from. */
  origin: GpsTime;
  /** The receiver's own time tags, on the GPS scale, ascending and unrounded. */
  epochS: Float64Array;
  /** Sorted by satellite, then signal; each pair occurs once. */
  tracks: Track[];
}

/** The receiver type that the simulator writes, so that its data never passes for real. */
export const SIMULATED_RECEIVER = 'SIMULATED';

/** Undefined for a blank, and for what writers put in place of one. */
export function serialNumberOf(text: string): string | undefined {
  const serial = text.trim();
  return /^([0\s?*._-]*|-?(unknown|none|n\/?a|x+)-?)$/i.test(serial) ? undefined : serial;
}

/** What a file or stream says about its station. */
export interface StationHeader {
  markerName?: string;
  receiverType?: string;
  receiverSerial?: string;
  /** As in RINEX and ANTEX: 16 columns of model, then the radome. */
  antennaType?: string;
  antennaSerial?: string;
  /** Of the antenna's north mark, clockwise from north. Absent when zero. */
  antennaAzimuthDeg?: number;
  /** Of the marker. Absent when blank or zero. */
  approximatePosition?: Ecef;
  /** From the marker to the antenna reference point. */
  eccentricityM?: Enu;
}

/** A run of epochs under one header. A long file or a change of header gives several. */
export interface ObservationPiece {
  header: StationHeader;
  observations: Observations;
}

/** The nominal epochs of a receiver: the GPS times `offsetS + k · intervalS`. */
export interface SamplingGrid {
  intervalS: number;
  offsetS: number;
}

/** Tags within this of a nominal epoch belong to it: receivers let their clocks drift by tens of ms. */
export const TAG_TOLERANCE_S = 0.2;
