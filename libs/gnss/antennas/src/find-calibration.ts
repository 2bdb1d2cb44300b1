import { NO_RADOME, splitAntennaType } from './antenna-type';
import type { AntennaCalibration } from './calibration';

/**
 * The calibration of an antenna type. An unknown radome falls back to the bare antenna, as in the
 * IGS; `fallback` then says so, as it does when there is no calibration at all.
 */
export function findCalibration(
  calibrations: AntennaCalibration[],
  antennaType: string | undefined,
): { calibration?: AntennaCalibration; fallback?: string } {
  const bias = 'heights may be biased by centimetres unless all antennas are alike';
  if (!antennaType?.trim()) {
    return { fallback: `the antenna type is not given, so no calibration is applied; ${bias}` };
  }
  const { model, radome } = splitAntennaType(antennaType);
  const sameModel = calibrations
    .filter(({ type }) => splitAntennaType(type).model === model)
    .sort((a, b) => Number(Boolean(a.serialNumber)) - Number(Boolean(b.serialNumber)));
  const exact = sameModel.find(({ type }) => splitAntennaType(type).radome === radome);
  if (exact) return { calibration: exact };
  const bare = sameModel.find(({ type }) => splitAntennaType(type).radome === NO_RADOME);
  return bare
    ? {
        calibration: bare,
        fallback: `antenna ${model} has no calibration with radome ${radome}, so that of the bare antenna is used; heights may be biased`,
      }
    : { fallback: `antenna ${model} ${radome} has no calibration, so none is applied; ${bias}` };
}
