import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { LOCK_LOST, type Track } from '@groundshift/observations';
import { DELAY_M_HZ2_PER_TECU } from '../atmosphere/ionosphere';
import { type Key, normal, subkey, uniform } from '../random/keyed-random';
import type { Scenario } from '../scenario/scenario';
import { antennaDelayM, phasePattern } from '../site/antenna';
import type { Satellite } from '../sky/constellations';
import { glonassBiases } from './glonass-biases';
import { Multipath } from './multipath';
import type { Conditions, Sightings } from './sightings';
import { groupDelayS, type Signal } from './signal-plan';
import { ambiguityCycles } from './tracking';

const RECEIVER_CODE_BIAS_SIGMA_M = 2;
const ZENITH_STRENGTH_DB_HZ = 50;
const HORIZON_STRENGTH_DB_HZ = 34;
const LOWER_BAND_LOSS_DB = 4;

/** 1 at the zenith, 1.5 at 30° and 2.4 at 10°. */
function noiseGrowth(sineOfElevation: number): number {
  return 1 / (0.3 + 0.7 * sineOfElevation);
}

/** 0.6 at the zenith, 1 at 30° and 1.6 at 10°. */
function multipathGrowth(sineOfElevation: number): number {
  return 1 / (0.4 + 1.2 * sineOfElevation);
}

/** In steps of a quarter of a decibel, as receivers report it. */
function strengthDbHz(signal: Signal, sineOfElevation: number, multipath: number): number {
  const rise = (ZENITH_STRENGTH_DB_HZ - HORIZON_STRENGTH_DB_HZ) * Math.sqrt(sineOfElevation);
  const loss = signal.firstBand ? 0 : LOWER_BAND_LOSS_DB;
  return Math.round(4 * (HORIZON_STRENGTH_DB_HZ + rise - loss + multipath / 2)) / 4;
}

/** Constant hardware delays. They are the receiver's or the satellite's, so double differences lose them. */
function hardwareBiases(
  satellite: Satellite,
  signal: Signal,
  siteKey: Key,
  skyKey: Key,
): { codeM: number; phaseCycles: number } {
  const receiverKey = subkey(siteKey, satellite.system + signal.code);
  // RINEX 3 aligns the phases of all signals in a band, so those biases go by band.
  const band = signal.code[0];
  return {
    codeM:
      RECEIVER_CODE_BIAS_SIGMA_M * normal(receiverKey, 0) +
      SPEED_OF_LIGHT_M_PER_S * groupDelayS(satellite, signal),
    phaseCycles:
      uniform(subkey(siteKey, satellite.system + band), 0) +
      uniform(subkey(skyKey, satellite.id + band), 0),
  };
}

/** The code and phase that a receiver reports for one signal of one satellite. */
export function measure(
  satellite: Satellite,
  signal: Signal,
  { arcs, epoch, rangeM, slantTecu, east, north, up }: Sightings,
  { site, times, clock }: Conditions,
  { noise, skyKey }: { noise: Scenario['noise']; skyKey: Key },
): Track {
  const wavelengthM = SPEED_OF_LIGHT_M_PER_S / signal.frequencyHz;
  const metresPerTecu = DELAY_M_HZ2_PER_TECU / signal.frequencyHz ** 2;
  const key = subkey(site.key, satellite.id + signal.code);
  const [codeKey, phaseKey] = [subkey(key, 'code'), subkey(key, 'phase')];
  const biases = hardwareBiases(satellite, signal, site.key, skyKey);
  const { frequencyNumber } = satellite;
  const byFrequency = glonassBiases(site, signal, frequencyNumber);
  biases.codeM += byFrequency.codeM;
  biases.phaseCycles += byFrequency.phaseM / wavelengthM;
  const multipath = new Multipath(site.key, key, wavelengthM);
  const codeM = new Float64Array(epoch.length);
  const phaseCycles = new Float64Array(epoch.length);
  const lossOfLock = new Uint8Array(epoch.length);
  const strength = new Float32Array(epoch.length);
  let row = 0;
  for (const arc of arcs) {
    const constantCycles = ambiguityCycles(arc, signal.code, signal.firstBand) + biases.phaseCycles;
    const pattern = phasePattern(site.antennaAt(times[arc.first]).model, signal.firstBand);
    if (arc.flagged) lossOfLock[row] = LOCK_LOST;
    for (let index = arc.first; index < arc.end; index++, row++) {
      const time = times[index];
      const sine = up[row];
      const pathM = rangeM[row] + antennaDelayM(pattern, east[row], north[row], sine);
      const ionosphereM = metresPerTecu * slantTecu[row];
      const lagTurns = multipath.lagTurns(east[row], north[row], sine);
      const codeMultipath = multipathGrowth(sine) * multipath.code(time, lagTurns);
      const phaseMultipath = multipathGrowth(sine) * multipath.phase(time, lagTurns);
      const codeErrorM =
        noise.codeM * noiseGrowth(sine) * normal(codeKey, time) +
        noise.codeMultipathM * codeMultipath;
      const phaseErrorMm =
        noise.phaseMm * noiseGrowth(sine) * normal(phaseKey, time) +
        noise.phaseMultipathMm * phaseMultipath;
      const codeClockM = SPEED_OF_LIGHT_M_PER_S * clock.codeErrorS[index];
      const phaseClockM = SPEED_OF_LIGHT_M_PER_S * clock.phaseErrorS[index];
      codeM[row] = pathM + codeClockM + ionosphereM + biases.codeM + codeErrorM;
      phaseCycles[row] =
        (pathM + phaseClockM - ionosphereM + phaseErrorMm / 1000) / wavelengthM + constantCycles;
      strength[row] = strengthDbHz(signal, sine, codeMultipath);
    }
  }
  return {
    satellite: satellite.id,
    signal: signal.code,
    ...(frequencyNumber !== undefined && { frequencyNumber }),
    epoch: epoch.slice(),
    codeM,
    phaseCycles,
    lossOfLock,
    strengthDbHz: strength,
  };
}
