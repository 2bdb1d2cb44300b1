import { MOTION_ACCELERATION, MOTION_WIDTH, QUANTITIES, ZENITH } from '../../src/constants';
import { Doubles, doubles, float64s } from '../arrays';
import { Rows } from '../rows';
import { Geometry, Mounting, stationGeometry } from './geometry';
import { PhaseCentre, phaseCentreM } from './phase-centre';
import { elevationWeight, Site } from './range-model';
import { receptionDelaysS } from './timing';

/** An antenna's phase centre for one channel, over the rows from `first` up to but excluding `end`. */
class Calibration {
  first: i32 = 0;
  end: i32 = 0;
  channel: i32 = 0;
  centre!: PhaseCentre;
}

class Band {
  phaseM!: Doubles;
  codeM!: Doubles;
  calibrations!: StaticArray<Calibration>;
}

class ReducedBand {
  phaseM!: Float64Array;
  codeM!: Float64Array;
}

class Reduced {
  bands!: ReducedBand[];
  partials!: Float64Array;
  weights!: Float64Array;
}

function rangesAtReceptionM(site: Site, geometry: Geometry, delaysS: Doubles): Doubles {
  const epochStart = site.rows.epochStart;
  const motion = site.motion;
  const rateMPerS = geometry.rateMPerS;
  const rangesM = geometry.rangeM.slice<Doubles>();
  for (let epoch = 0; epoch < delaysS.length; epoch++) {
    const delayS = delaysS[epoch];
    for (let row = epochStart[epoch], end = epochStart[epoch + 1]; row < end; row++) {
      const acceleration = motion[row * MOTION_WIDTH + MOTION_ACCELERATION];
      rangesM[row] += (rateMPerS[row] + (acceleration * delayS) / 2) * delayS;
    }
  }
  return rangesM;
}

function reduceBand(rows: Rows, geometry: Geometry, rangesM: Doubles, band: Band): ReducedBand {
  const phaseM = band.phaseM;
  const codeM = band.codeM;
  for (let row = 0, end = rangesM.length; row < end; row++) {
    phaseM[row] -= rangesM[row];
    codeM[row] -= rangesM[row];
  }
  for (let index = 0; index < band.calibrations.length; index++) {
    const one = band.calibrations[index];
    for (let row = one.first; row < one.end; row++) {
      if (isNaN(phaseM[row]) || rows.channelOfSlot[rows.slotOfRow[row]] !== one.channel) continue;
      phaseM[row] -= phaseCentreM(
        one.centre,
        geometry.east[row],
        geometry.north[row],
        geometry.up[row],
      );
    }
  }
  return { phaseM: float64s(phaseM), codeM: float64s(codeM) };
}

/** Takes the whole observation model off each band, of which the first gives the receiver's clock. */
export function reduceStation(
  site: Site,
  mounting: Mounting,
  tagOffsetS: Doubles,
  measured: StaticArray<Band>,
): Reduced {
  const rows = site.rows;
  const geometry = stationGeometry(site, mounting, tagOffsetS);
  const delaysS = receptionDelaysS(
    rows,
    geometry,
    tagOffsetS,
    measured[0].phaseM,
    measured[0].codeM,
  );
  const rangesM = rangesAtReceptionM(site, geometry, delaysS);
  const bands: ReducedBand[] = [];
  for (let band = 0; band < measured.length; band++) {
    bands.push(reduceBand(rows, geometry, rangesM, measured[band]));
  }
  const up = geometry.up;
  const wetMapping = geometry.wetMapping;
  const zenithLapse = site.troposphere.zenithLapse;
  const partials = doubles(up.length * QUANTITIES);
  const weights = doubles(up.length);
  for (let row = 0, at = 0; row < up.length; row++, at += QUANTITIES) {
    if (up[row] === 0) continue;
    partials[at] = -geometry.east[row];
    partials[at + 1] = -geometry.north[row];
    partials[at + 2] = zenithLapse * wetMapping[row] - up[row];
    partials[at + ZENITH] = wetMapping[row];
    weights[row] = elevationWeight(up[row]);
  }
  return { bands, partials: float64s(partials), weights: float64s(weights) };
}
