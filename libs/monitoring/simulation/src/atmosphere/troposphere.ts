import {
  DAY_S,
  modifiedJulianDate,
  dot,
  type Ecef,
  type Geodetic,
  type GpsTime,
  HOUR_S,
  type LocalFrame,
  toGeodetic,
} from '@groundshift/geodesy';
import { type Key, smoothNoise, subkey } from '../random/keyed-random';
import { sineOfTurns, type WaveBand, WaveField } from '../random/wave-field';
import type { Scenario } from '../scenario/scenario';
import type { Ray } from '../sky/ray';
import { NiellMapping } from './niell-mapping';

const SEA_LEVEL_PRESSURE_HPA = 1013.25;
const LAPSE_RATE_K_PER_M = 0.0065;
/** g / (R · lapse rate) for dry air. */
const BAROMETRIC_EXPONENT = 5.2559;
/** Moist air reaches higher where it is warm. A solver's one standard value fits neither. */
const POLAR_SCALE_HEIGHT_M = 1600;
const TROPICAL_SCALE_HEIGHT_M = 2200;

/** Day-to-day sigmas; those of the wet delay and its scale height are of their logarithms. */
const PRESSURE_SIGMA_HPA = 5;
const TEMPERATURE_SIGMA_K = 3;
const WET_DELAY_VARIABILITY = 0.18;
const SCALE_HEIGHT_VARIABILITY = 0.15;
const DAILY_TEMPERATURE_AMPLITUDE_K = 3;
const WARMEST_LOCAL_HOUR = 14;
/** The year's swing at a pole, of the temperature and of the wet delay's logarithm. None at the equator. */
const YEARLY_TEMPERATURE_AMPLITUDE_K = 15;
const YEARLY_WET_DELAY_AMPLITUDE = 0.65;
/** 23 July 2000. */
const NORTHERN_MIDSUMMER_MJD = 51_748;

/** Where a ray is taken to cross the water vapour. */
const VAPOUR_LAYER_HEIGHT_M = 1500;
/** Zenith wet delay in metres, carried by the wind; two stations 5 km apart differ by about 2 mm. */
const VAPOUR_STRUCTURE: WaveBand[] = [
  { wavelengthKm: 900, rms: 0.012, speedMPerS: 8, lifetimeS: 18 * HOUR_S },
  { wavelengthKm: 150, rms: 0.004, speedMPerS: 8, lifetimeS: 6 * HOUR_S },
  { wavelengthKm: 35, rms: 0.0015, speedMPerS: 8, lifetimeS: 3 * HOUR_S },
  { wavelengthKm: 8, rms: 0.0007, speedMPerS: 8, lifetimeS: HOUR_S },
];

/** The weather over the whole network, reduced to sea level. */
interface Weather {
  pressureHpa: number;
  temperatureK: number;
  wetDelayM: number;
  scaleHeightM: number;
}

/** A zonal climate, warm and humid in the tropics and in summer, with departures that last a day or two. */
function weatherOf(key: Key, centre: Geodetic, strength: number): (time: GpsTime) => Weather {
  const tropical = Math.cos(centre.latitudeRad) ** 2;
  const scaleHeightM =
    POLAR_SCALE_HEIGHT_M + (TROPICAL_SCALE_HEIGHT_M - POLAR_SCALE_HEIGHT_M) * tropical;
  const series = (name: string, lifetimeS: number): ((time: GpsTime) => number) => {
    const seriesKey = subkey(key, name);
    return (time) => strength * smoothNoise(seriesKey, time / lifetimeS);
  };
  const pressure = series('pressure', 2.3 * DAY_S);
  const temperature = series('temperature', 1.7 * DAY_S);
  const humidity = series('humidity', 0.7 * DAY_S);
  const layering = series('layering', 0.9 * DAY_S);
  const warmestTurns = WARMEST_LOCAL_HOUR / 24 - centre.longitudeRad / (2 * Math.PI);
  const summer = (time: GpsTime): number =>
    Math.sin(centre.latitudeRad) *
    sineOfTurns((modifiedJulianDate(time) - NORTHERN_MIDSUMMER_MJD) / 365.25 + 0.25);
  return (time) => ({
    pressureHpa: SEA_LEVEL_PRESSURE_HPA + PRESSURE_SIGMA_HPA * pressure(time),
    temperatureK:
      268 +
      33 * tropical +
      YEARLY_TEMPERATURE_AMPLITUDE_K * summer(time) +
      TEMPERATURE_SIGMA_K * temperature(time) +
      strength * DAILY_TEMPERATURE_AMPLITUDE_K * sineOfTurns(time / DAY_S - warmestTurns + 0.25),
    wetDelayM:
      (0.06 + 0.26 * tropical ** 2) *
      Math.exp(YEARLY_WET_DELAY_AMPLITUDE * summer(time) + WET_DELAY_VARIABILITY * humidity(time)),
    scaleHeightM: scaleHeightM * Math.exp(SCALE_HEIGHT_VARIABILITY * layering(time)),
  });
}

/** Saastamoinen's formula, as in the IERS Conventions 2010, eq. 9.11. */
function hydrostaticZenithM(weather: Weather, { latitudeRad, heightM }: Geodetic): number {
  const cooling = 1 - (LAPSE_RATE_K_PER_M * heightM) / weather.temperatureK;
  const pressureHpa = weather.pressureHpa * cooling ** BAROMETRIC_EXPONENT;
  return (0.0022768 * pressureHpa) / (1 - 0.00266 * Math.cos(2 * latitudeRad) - 2.8e-7 * heightM);
}

/** The neutral atmosphere above one station, frozen at a list of times. */
export class Troposphere {
  readonly hydrostaticZenithM: Float64Array;
  /** Without the structure from place to place. */
  readonly wetZenithM: Float64Array;
  private readonly mapping: NiellMapping;
  private readonly structure: WaveField;
  private readonly structureScale: number;
  private readonly eastM: number;
  private readonly northM: number;

  constructor(
    { weather, turbulence }: Scenario['troposphere'],
    key: Key,
    private readonly network: { centre: Ecef; plane: LocalFrame },
    station: Ecef,
    times: Float64Array,
  ) {
    const place = toGeodetic(station);
    const weatherAt = weatherOf(key, toGeodetic(network.centre), weather);
    this.hydrostaticZenithM = new Float64Array(times.length);
    this.wetZenithM = new Float64Array(times.length);
    for (let index = 0; index < times.length; index++) {
      const now = weatherAt(times[index]);
      this.hydrostaticZenithM[index] = hydrostaticZenithM(now, place);
      this.wetZenithM[index] = now.wetDelayM * Math.exp(-place.heightM / now.scaleHeightM);
    }
    this.mapping = new NiellMapping(place.latitudeRad, place.heightM);
    this.structure = new WaveField(subkey(key, 'structure'), VAPOUR_STRUCTURE, times);
    this.structureScale = turbulence * Math.exp(-place.heightM / TROPICAL_SCALE_HEIGHT_M);
    this.eastM = dot(station, network.plane.east);
    this.northM = dot(station, network.plane.north);
  }

  slantDelayM(timeIndex: number, ray: Ray, sineOfElevation: number): number {
    const toLayerM = VAPOUR_LAYER_HEIGHT_M / sineOfElevation;
    const structureM = this.structure.at(
      timeIndex,
      this.eastM + toLayerM * ray.along(this.network.plane.east),
      this.northM + toLayerM * ray.along(this.network.plane.north),
    );
    const wetM = this.wetZenithM[timeIndex] + this.structureScale * structureM;
    return (
      this.hydrostaticZenithM[timeIndex] * this.mapping.hydrostatic(sineOfElevation) +
      wetM * this.mapping.wet(sineOfElevation)
    );
  }
}
