import { gpsTimeOf, SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { ObservationsBuilder } from './builder';
import { frequencyHz, systemOf } from './signals';

export const MIDNIGHT = gpsTimeOf(2021, 1, 1);

export const tagsEvery = (intervalS: number, count: number, firstS = 0) =>
  Array.from({ length: count }, (_, index) => firstS + index * intervalS);

const asInRinex = (value: number) => Number(value.toFixed(3));

/** Smooth ranges with a slowly changing ionosphere, rounded as in RINEX. Tracks are like `G01 1C`. */
export function observationsAt(tagsS: number[], tracks = ['G01 1C', 'G01 2W', 'G07 1C']) {
  const builder = new ObservationsBuilder();
  for (const tagS of tagsS) {
    builder.addEpoch(MIDNIGHT, tagS);
    for (const name of tracks) {
      const [satellite, signal] = name.split(' ');
      const hertz = frequencyHz(systemOf(satellite), signal) ?? 1602e6;
      const angle = tagS / 7000 + Number(satellite.slice(1));
      const rangeM = 23e6 + 2.5e6 * Math.sin(angle);
      const ionosphereM = (5 + 2 * Math.cos(angle)) * (1575.42e6 / hertz) ** 2;
      const phaseCycles = ((rangeM - ionosphereM) * hertz) / SPEED_OF_LIGHT_M_PER_S;
      const dopplerHz = (-(2.5e6 / 7000) * Math.cos(angle) * hertz) / SPEED_OF_LIGHT_M_PER_S;
      builder
        .track(satellite, signal)
        .add(asInRinex(rangeM + ionosphereM), asInRinex(phaseCycles), 0, asInRinex(dopplerHz), 45);
    }
  }
  return builder.take();
}
