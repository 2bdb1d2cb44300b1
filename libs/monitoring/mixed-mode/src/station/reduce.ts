import { bisectLeft } from 'd3-array';
import { frequencyCalibration, type PhaseCentre, phaseCentreModel } from '@groundshift/antennas';
import {
  dot,
  type Ecef,
  type Enu,
  type GpsTime,
  type LocalFrame,
  solidTideM,
} from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import type { Equipment } from '@groundshift/stations';
import type { Sights } from '../adjustment/sights';
import { CHANNELS } from '../sky/channels';
import { type RowRange, rowsWithin } from '../sky/rows';
import type { Sky } from '../sky/sky';
import { type Carriers, withValues } from './carrier';
import type { Reception } from './reception';
import { siteAt } from './site';

/** Observed minus computed: clock, ambiguities, ionosphere, weather and any error of `marker`. */
export interface Base extends Carriers {
  id: string;
  marker: Ecef;
  /** Stations with the same value have the same errors of their phase centres. */
  phaseCentre?: string;
}

/** A station whose position can be adjusted. */
export interface Rover extends Base {
  sights: Sights;
}

/** A station's data on the sky's rows, ready to be reduced at any trial position. */
export interface ReceivedStation {
  id: string;
  equipment: Equipment[];
  reception: Reception;
  /** How far its marker is known to have moved at each time. */
  movedM?: (time: GpsTime) => Enu;
}

/** East, north and up at each of the sky's tide steps. */
function localTidesM(sky: Sky, { east, north, up }: LocalFrame): number[] {
  const tidesM: number[] = [];
  for (const raisers of sky.tides) {
    const shift = solidTideM(up, raisers);
    tidesM.push(dot(shift, east), dot(shift, north), dot(shift, up));
  }
  return tidesM;
}

/** East, north and up at each epoch, from the marker's place to the antenna reference point. */
function eccentricitiesM({ epochs }: Sky, { equipment, movedM }: ReceivedStation): Float64Array {
  const valuesM = new Float64Array(3 * epochs.length);
  for (const [index, { from, eccentricityM = [0, 0, 0] }] of equipment.entries()) {
    const first = index === 0 ? 0 : bisectLeft(epochs, from);
    for (let at = 3 * first; at < valuesM.length; at++) valuesM[at] = eccentricityM[at % 3];
  }
  for (let epoch = 0; movedM && epoch < epochs.length; epoch++) {
    movedM(epochs[epoch]).forEach((valueM, axis) => (valuesM[3 * epoch + axis] += valueM));
  }
  return valuesM;
}

/** Each dated antenna's phase centre in each channel. Without `band`, they are the first band's. */
function calibrationsOf(
  sky: Sky,
  equipment: Equipment[],
  band?: string,
): (RowRange & { channel: number; centre: PhaseCentre })[] {
  const channels = [...new Set(sky.slots.map(({ channel }) => channel))];
  return equipment.flatMap(({ from, calibration: antenna }, index) => {
    if (!antenna) return [];
    const { first, end } = rowsWithin(sky, {
      start: index === 0 ? -Infinity : from,
      end: equipment.at(index + 1)?.from ?? Infinity,
    });
    return channels.flatMap((channel) => {
      const own = CHANNELS[channel];
      const { calibration } = frequencyCalibration(antenna, own.system, band ?? own.band);
      return calibration
        ? { first, end, channel, centre: phaseCentreModel(antenna, calibration) }
        : [];
    });
  });
}

/** An antenna of unknown type, or a series of different ones, is like no other. */
export function phaseCentreOf({ id, equipment }: ReceivedStation): string {
  const kinds = new Set(
    equipment.map(({ calibration, antennaType }) => (calibration ? 'calibrated' : antennaType)),
  );
  const [kind] = kinds;
  return kinds.size === 1 && kind ? kind : `that of ${id}`;
}

/** Takes the whole observation model off a station's measurements, for a marker at a given place. */
export function reduceStation(sky: Sky, station: ReceivedStation, marker: Ecef): Rover {
  const { id, equipment, reception } = station;
  const site = siteAt(sky, marker);
  const mounting = {
    eccentricitiesM: eccentricitiesM(sky, station),
    tidesM: localTidesM(sky, site.frame),
    firstTideStep: sky.firstTideStep,
  };
  const names = Object.keys(reception.others);
  const carriers = [reception.first, ...Object.values(reception.others)];
  const measured = carriers.map(({ phaseM, codeM }, at) => ({
    phaseM,
    codeM,
    calibrations: calibrationsOf(sky, equipment, at > 0 ? names[at - 1] : undefined),
  }));
  const { bands, partials, weights } = kernels.reduceStation(
    site,
    mounting,
    reception.tagOffsetS,
    measured,
  );
  const [first, ...others] = bands.map(({ phaseM, codeM }, at) =>
    withValues(carriers[at], phaseM, codeM),
  );
  return {
    id,
    marker,
    phaseCentre: phaseCentreOf(station),
    sights: { rows: sky, partials, weights },
    first,
    others: Object.fromEntries(others.map((carrier, at) => [names[at], carrier])),
  };
}
