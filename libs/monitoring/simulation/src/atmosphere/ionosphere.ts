import {
  DAY_S,
  type Ecef,
  type GpsTime,
  HOUR_S,
  type LocalFrame,
  RADIANS_PER_DEGREE,
  toEcef,
} from '@groundshift/geodesy';
import { type Key, smoothNoise, subkey } from '../random/keyed-random';
import { sineOfTurns, type WaveBand, WaveField } from '../random/wave-field';
import type { Scenario } from '../scenario/scenario';
import type { Ray } from '../sky/ray';

/** The first-order group delay is this times TECU over the frequency squared, in metres. */
export const DELAY_M_HZ2_PER_TECU = 40.308e16;

const SHELL_RADIUS_M = 6_371_000 + 350_000;

/** Factors on the mean content and on its disturbances. `active` is a solar maximum's. */
const LEVELS = {
  none: { content: 0, disturbance: 0 },
  quiet: { content: 0.25, disturbance: 0.5 },
  active: { content: 1, disturbance: 1 },
  severe: { content: 1.5, disturbance: 1.7 },
};

const NIGHT_TECU = 12;
const DAYTIME_TECU = 40;
const CREST_TECU = 45;
/** Local times of the greatest content, of the strongest anomaly, and of post-sunset irregularities. */
const DAYTIME_PEAK_H = 14;
const CREST_PEAK_H = 16.5;
const IRREGULARITY_PEAK_H = 22;
/** The anomaly's crests, as sines of geomagnetic latitude: at 13° ± 4°, and 8° wide. */
const CREST_LATITUDE = 0.225;
const CREST_WANDER = 0.07;
const CREST_WIDTH = 0.14;
/** Day-to-day variability, as the sigma of a logarithm. */
const DAYTIME_VARIABILITY = 0.25;
const CREST_VARIABILITY = 0.4;

/**
 * Relative to the local content: regional weather, then large- and medium-scale travelling
 * disturbances. The first is sized so that Nansha's uncorrected L1 scatters about as in the paper.
 */
const DISTURBANCES: WaveBand[] = [
  { wavelengthKm: 2400, rms: 0.14, speedMPerS: 0, lifetimeS: 23 * HOUR_S },
  { wavelengthKm: 1200, rms: 0.025, speedMPerS: 350, lifetimeS: 4 * HOUR_S },
  { wavelengthKm: 280, rms: 0.008, speedMPerS: 160, lifetimeS: 2 * HOUR_S },
  { wavelengthKm: 110, rms: 0.002, speedMPerS: 100, lifetimeS: HOUR_S },
];

/** In TECU at their peak after sunset: structure too small for a network to interpolate. */
const IRREGULARITIES: WaveBand[] = [
  { wavelengthKm: 30, rms: 0.035, speedMPerS: 90, lifetimeS: 1800 },
  { wavelengthKm: 9, rms: 0.012, speedMPerS: 70, lifetimeS: 600 },
];
const DAYTIME_IRREGULARITY_SHARE = 0.25;

/** The northern pole of the geomagnetic dipole in the 2010s. */
const POLE = unit(
  toEcef({
    latitudeRad: 80.3 * RADIANS_PER_DEGREE,
    longitudeRad: -72.5 * RADIANS_PER_DEGREE,
    heightM: 0,
  }),
);

function unit([x, y, z]: Ecef): Ecef {
  const length = Math.hypot(x, y, z);
  return [x / length, y / length, z / length];
}

/** A daily cycle from 0 to 1 that follows the Sun round the Earth. */
class DailyCycle {
  private readonly x: Float64Array;
  private readonly y: Float64Array;

  constructor(peakLocalHour: number, times: Float64Array) {
    const longitudeTurns = (time: GpsTime): number => peakLocalHour / 24 - (time % DAY_S) / DAY_S;
    this.x = times.map((time) => sineOfTurns(longitudeTurns(time) + 0.25));
    this.y = times.map((time) => sineOfTurns(longitudeTurns(time)));
  }

  /** At the place whose unit vector has the components `x` and `y`. */
  at(timeIndex: number, x: number, y: number): number {
    const raisedCosine = (1 + x * this.x[timeIndex] + y * this.y[timeIndex]) / 2;
    return raisedCosine * raisedCosine;
  }
}

/** A thin shell with a daily cycle, the equatorial anomaly and waves, frozen at a list of times. */
export class Ionosphere {
  private readonly content: number;
  private readonly disturbance: number;
  private readonly daytime: DailyCycle;
  private readonly crestTime: DailyCycle;
  private readonly evening: DailyCycle;
  private readonly daytimeTecu: Float64Array;
  private readonly crestTecu: Float64Array;
  private readonly crestLatitude: Float64Array;
  private readonly disturbances: WaveField;
  private readonly irregularities: WaveField;

  constructor(
    { level, scale }: Scenario['ionosphere'],
    key: Key,
    /** The plane in which waves are laid out; the same for all stations. */
    private readonly plane: LocalFrame,
    times: Float64Array,
  ) {
    this.content = LEVELS[level].content * scale;
    this.disturbance = LEVELS[level].disturbance;
    this.daytime = new DailyCycle(DAYTIME_PEAK_H, times);
    this.crestTime = new DailyCycle(CREST_PEAK_H, times);
    this.evening = new DailyCycle(IRREGULARITY_PEAK_H, times);
    const daily = (name: string, value: (deviate: number) => number): Float64Array => {
      const seriesKey = subkey(key, name);
      return times.map((time) => value(smoothNoise(seriesKey, time / DAY_S)));
    };
    this.daytimeTecu = daily('daytime', (x) => DAYTIME_TECU * Math.exp(DAYTIME_VARIABILITY * x));
    this.crestTecu = daily('crest', (x) => CREST_TECU * Math.exp(CREST_VARIABILITY * x));
    this.crestLatitude = daily('latitude', (x) => CREST_LATITUDE + CREST_WANDER * x);
    this.disturbances = new WaveField(subkey(key, 'disturbances'), DISTURBANCES, times);
    this.irregularities = new WaveField(subkey(key, 'irregularities'), IRREGULARITIES, times);
  }

  slantTecu(timeIndex: number, ray: Ray): number {
    const { xM, yM, zM, towardsX, towardsY, towardsZ } = ray;
    const outwardM = xM * towardsX + yM * towardsY + zM * towardsZ;
    const halfChordM = Math.sqrt(
      outwardM * outwardM + SHELL_RADIUS_M * SHELL_RADIUS_M - (xM * xM + yM * yM + zM * zM),
    );
    const toShellM = halfChordM - outwardM;
    const verticalTecu = this.verticalTecu(
      timeIndex,
      (xM + toShellM * towardsX) / SHELL_RADIUS_M,
      (yM + toShellM * towardsY) / SHELL_RADIUS_M,
      (zM + toShellM * towardsZ) / SHELL_RADIUS_M,
    );
    return (verticalTecu * SHELL_RADIUS_M) / halfChordM;
  }

  /** At the point of the shell with the given unit vector. */
  verticalTecu(timeIndex: number, x: number, y: number, z: number): number {
    const { east, north } = this.plane;
    const eastM = SHELL_RADIUS_M * (x * east[0] + y * east[1]);
    const northM = SHELL_RADIUS_M * (x * north[0] + y * north[1] + z * north[2]);
    const magneticLatitude = x * POLE[0] + y * POLE[1] + z * POLE[2];
    const fromNorthCrest = (magneticLatitude - this.crestLatitude[timeIndex]) / CREST_WIDTH;
    const fromSouthCrest = (magneticLatitude + this.crestLatitude[timeIndex]) / CREST_WIDTH;
    const crests =
      Math.exp(-fromNorthCrest * fromNorthCrest) + Math.exp(-fromSouthCrest * fromSouthCrest);
    const smoothTecu =
      NIGHT_TECU +
      this.daytimeTecu[timeIndex] * this.daytime.at(timeIndex, x, y) * (1 - z * z) +
      this.crestTecu[timeIndex] * this.crestTime.at(timeIndex, x, y) * crests;
    const waves = this.disturbance * this.disturbances.at(timeIndex, eastM, northM);
    const evening = this.evening.at(timeIndex, x, y);
    const irregularTecu =
      this.disturbance *
      (DAYTIME_IRREGULARITY_SHARE + (1 - DAYTIME_IRREGULARITY_SHARE) * evening * evening) *
      this.irregularities.at(timeIndex, eastM, northM);
    // The series of exp(waves), which unlike 1 + waves stays positive.
    return this.content * (smoothTecu * (1 + waves + (waves * waves) / 2) + irregularTecu);
  }
}
