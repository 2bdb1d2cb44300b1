import {
  frequencyCalibration,
  type PhaseCentreModel,
  phaseCentreModel,
} from '@groundshift/antennas';
import type { Ecef, Enu, GpsTime } from '@groundshift/geodesy';
import type { Equipment } from '@groundshift/stations';
import { CHANNELS } from '../sky/channels';
import { channelOfRow, rowsWithin } from '../sky/rows';
import { MOTION, type Sky } from '../sky/sky';
import { type Carrier, type Carriers, subtractRows, withValues } from './carrier';
import { type Geometry, stationGeometry } from './geometry';
import type { Reception } from './reception';
import { receptionDelaysS } from './timing';

/** Observed minus computed: clock, ambiguities, ionosphere, weather and any error of `marker`. */
export interface Base extends Carriers {
  id: string;
  marker: Ecef;
  /** Stations with the same value have the same errors of their phase centres. */
  phaseCentre?: string;
}

/** A station whose position can be adjusted. */
export interface Rover extends Base {
  geometry: Geometry;
}

/** A station's data on the sky's rows, ready to be reduced at any trial position. */
export interface ReceivedStation {
  id: string;
  equipment: Equipment[];
  reception: Reception;
  /** How far its marker is known to have moved at each time. */
  movedM?: (time: GpsTime) => Enu;
}

function rangesAtReceptionM(sky: Sky, reception: Reception, geometry: Geometry): Float64Array {
  const delaysS = receptionDelaysS(sky, reception, geometry);
  const rangesM = new Float64Array(sky.rowCount);
  for (let epoch = 0; epoch < delaysS.length; epoch++) {
    const delayS = delaysS[epoch];
    for (let row = sky.epochStart[epoch]; row < sky.epochStart[epoch + 1]; row++) {
      const acceleration = sky.motion[row * MOTION.width + MOTION.accelerationMPerS2];
      const meanRate = geometry.rateMPerS[row] + (acceleration * delayS) / 2;
      rangesM[row] = geometry.rangeM[row] + meanRate * delayS;
    }
  }
  return rangesM;
}

/** Takes each dated antenna's phase centre off the phases. Without `band`, they are first-band. */
function removeAntennas(
  sky: Sky,
  phaseM: Float64Array,
  { equipment, geometry }: { equipment: Equipment[]; geometry: Geometry },
  band?: string,
): void {
  for (const [index, { from, calibration: antenna }] of equipment.entries()) {
    if (!antenna) continue;
    const models = CHANNELS.map((channel): PhaseCentreModel => {
      const { calibration } = frequencyCalibration(antenna, channel.system, band ?? channel.band);
      return calibration ? phaseCentreModel(antenna, calibration) : () => 0;
    });
    const { first, end } = rowsWithin(sky, {
      start: index === 0 ? -Infinity : from,
      end: equipment.at(index + 1)?.from ?? Infinity,
    });
    for (let row = first; row < end; row++) {
      if (Number.isNaN(phaseM[row])) continue;
      const model = models[channelOfRow(sky, row)];
      phaseM[row] -= model(geometry.east[row], geometry.north[row], geometry.up[row]);
    }
  }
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
  const geometry = stationGeometry(sky, marker, equipment, reception.tagOffsetS, station.movedM);
  const rangesM = rangesAtReceptionM(sky, reception, geometry);
  const reduce = (measured: Carrier, band?: string): Carrier => {
    const phaseM = subtractRows(measured.phaseM, rangesM);
    removeAntennas(sky, phaseM, { equipment, geometry }, band);
    return withValues(measured, phaseM, subtractRows(measured.codeM, rangesM));
  };
  const others = Object.entries(reception.others).map(
    ([band, carrier]) => [band, reduce(carrier, band)] as const,
  );
  return {
    id,
    marker,
    phaseCentre: phaseCentreOf(station),
    geometry,
    first: reduce(reception.first),
    others: Object.fromEntries(others),
  };
}
