import { describe, expect, it } from 'vitest';
import {
  DAY_S,
  gpsTimeOf,
  HOUR_S,
  localFrame,
  RADIANS_PER_DEGREE,
  toEcef,
} from '@groundshift/geodesy';
import type { Scenario } from '../scenario/scenario';
import { DELAY_M_HZ2_PER_TECU, Ionosphere } from './ionosphere';
import { NiellMapping } from './niell-mapping';
import { Troposphere } from './troposphere';

const KEY = 1;
const MIDNIGHT = gpsTimeOf(2013, 4, 1);

const place = (latitudeDeg: number, heightM = 0) =>
  toEcef({
    latitudeRad: latitudeDeg * RADIANS_PER_DEGREE,
    longitudeRad: 113.55 * RADIANS_PER_DEGREE,
    heightM,
  });

/** The same local hour at 113.55° E, on each of 200 days. */
const daily = (localHour: number) =>
  Float64Array.from(
    { length: 200 },
    (_, day) => MIDNIGHT + day * DAY_S + (localHour - 7.57) * HOUR_S,
  );

const mean = (values: Float64Array) => values.reduce((sum, value) => sum + value) / values.length;

describe('the ionosphere', () => {
  function meanTecu(settings: Partial<Scenario['ionosphere']>, latitudeDeg: number, hour: number) {
    const times = daily(hour);
    const shell = new Ionosphere(
      { level: 'active', scale: 1, ...settings },
      KEY,
      localFrame(place(22.7)),
      times,
    );
    const [x, y, z] = localFrame(place(latitudeDeg)).up;
    return mean(times.map((_, index) => shell.verticalTecu(index, x, y, z)));
  }

  it('delays L1 by 0.162 m a TECU', () => {
    expect(DELAY_M_HZ2_PER_TECU / 1575.42e6 ** 2).toBeCloseTo(0.162, 3);
  });

  it("has a solar maximum's content: near 100 TECU in the afternoon, under 20 before dawn", () => {
    expect(meanTecu({}, 22.7, 15)).toBeGreaterThan(70);
    expect(meanTecu({}, 22.7, 15)).toBeLessThan(110);
    expect(meanTecu({}, 22.7, 4)).toBeLessThan(20);
  });

  it('has a crest between the magnetic equator and the middle latitudes', () => {
    const [trough, crest, beyond] = [9.7, 22.7, 45].map((latitude) => meanTecu({}, latitude, 16));
    expect(crest).toBeGreaterThan(Math.max(trough, 2 * beyond));
  });

  it('grows with the level and in proportion to the scale', () => {
    const [none, quiet, active, severe] = (['none', 'quiet', 'active', 'severe'] as const).map(
      (level) => meanTecu({ level }, 22.7, 15),
    );
    expect(none).toBe(0);
    expect(quiet).toBeLessThan(active / 3);
    expect(severe).toBeGreaterThan(1.4 * active);
    expect(meanTecu({ scale: 2 }, 22.7, 15)).toBeCloseTo(2 * active, 9);
  });
});

describe('the troposphere', () => {
  const above = (latitudeDeg: number, heightM: number, weather: number) => {
    const centre = place(latitudeDeg);
    const network = { centre, plane: localFrame(centre) };
    return new Troposphere(
      { weather, turbulence: 0 },
      KEY,
      network,
      place(latitudeDeg, heightM),
      daily(12),
    );
  };

  it('has the hydrostatic delay of 2.307 m at sea level', () => {
    expect(above(45, 0, 0).hydrostaticZenithM[0]).toBeCloseTo(2.307, 3);
  });

  it('thins as the standard atmosphere does, to 898.7 hPa at 1000 m', () => {
    // The climate's sea-level temperature is the standard 15 °C at this latitude, in late April.
    const [low, high] = [0, 1000].map((heightM) => above(38.6, heightM, 0).hydrostaticZenithM[22]);
    expect((1013.25 * high) / low).toBeCloseTo(898.7, 0);
  });

  it('leaves a wet difference over 500 m of some 5 cm, which the weather changes by about 1 cm', () => {
    const [low, high] = [0, 500].map((heightM) => above(22.7, heightM, 1).wetZenithM);
    const differenceM = low.map((metres, index) => metres - high[index]);
    const scatterM = Math.sqrt(
      mean(differenceM.map((metres) => (metres - mean(differenceM)) ** 2)),
    );
    expect(mean(differenceM)).toBeGreaterThan(0.04);
    expect(mean(differenceM)).toBeLessThan(0.07);
    expect(scatterM).toBeGreaterThan(0.005);
    expect(scatterM).toBeLessThan(0.02);
  });

  it('is 2.5 times as wet in summer as in winter at 45° north or south, and even at the equator', () => {
    // From 1 April, day 113 is in late July and day 22 lies midway to January.
    const summerOverSpring = (latitudeDeg: number) => {
      const { wetZenithM } = above(latitudeDeg, 0, 0);
      return wetZenithM[113] / wetZenithM[22];
    };
    expect(summerOverSpring(45) ** 2).toBeCloseTo(2.5, 1);
    expect(summerOverSpring(-45) ** 2).toBeCloseTo(1 / 2.5, 1);
    expect(summerOverSpring(0)).toBeCloseTo(1, 6);
  });

  it("maps as Chao's independent functions do, within 1% at 10°", () => {
    const elevationRad = 10 * RADIANS_PER_DEGREE;
    const sine = Math.sin(elevationRad);
    const chao = (a: number, b: number) => 1 / (sine + a / (Math.tan(elevationRad) + b));
    const niell = new NiellMapping(45 * RADIANS_PER_DEGREE, 0);
    expect(Math.abs(niell.hydrostatic(sine) / chao(0.00143, 0.0445) - 1)).toBeLessThan(0.01);
    expect(Math.abs(niell.wet(sine) / chao(0.00035, 0.017) - 1)).toBeLessThan(0.01);
  });
});
