import { listed } from '@groundshift/diagnostics';
import { NO_RADOME, splitAntennaType } from './antenna-type';
import type { AntennaCalibration } from './calibration';

const MOST_SERIALS_NAMED = 5;

function serialKey(serial = ''): string {
  return serial
    .trim()
    .toUpperCase()
    .replace(/^0+(?=.)/, '');
}

/**
 * The calibration of this very antenna, or else the mean of its type, and never another antenna's. An
 * unknown radome falls back to the bare antenna, as in the IGS; `fallback` then says so, as it does
 * when there is no calibration at all.
 */
export function findCalibration(
  calibrations: AntennaCalibration[],
  antennaType: string | undefined,
  serial?: string,
): { calibration?: AntennaCalibration; fallback?: string } {
  const bias = 'heights may be biased by centimetres unless all antennas are alike';
  if (!antennaType?.trim()) {
    return { fallback: `the antenna type is not given, so no calibration is applied; ${bias}` };
  }
  const { model, radome } = splitAntennaType(antennaType);
  const sameModel = calibrations.filter(({ type }) => splitAntennaType(type).model === model);
  const ownFirst = [
    ...sameModel.filter(
      (one) => one.serialNumber && serialKey(one.serialNumber) === serialKey(serial),
    ),
    ...sameModel.filter((one) => !one.serialNumber),
  ];
  const exact = ownFirst.find(({ type }) => splitAntennaType(type).radome === radome);
  if (exact) return { calibration: exact };
  const bare = ownFirst.find(({ type }) => splitAntennaType(type).radome === NO_RADOME);
  if (bare) {
    const fallback = `antenna ${model} has no calibration with radome ${radome}, so that of the bare antenna is used; heights may be biased`;
    return { calibration: bare, fallback };
  }
  const others = sameModel
    .filter((one) => !ownFirst.includes(one))
    .flatMap((one) => one.serialNumber ?? []);
  const lack =
    others.length === 0
      ? 'has no calibration'
      : `(serial number ${serial ?? 'not given'}) has no calibration of its own or of its type, only those of other antennas (${listed([...new Set(others)], MOST_SERIALS_NAMED)})`;
  return { fallback: `antenna ${model} ${radome} ${lack}, so none is applied; ${bias}` };
}
