import type { AntennaCalibration } from './calibration';

const NO_RADOME = 'NONE';
const MODEL_COLUMNS = 16;

/** Model and radome, from the ANTEX columns or from words as people type them. */
function nameOf(type: string): { model: string; radome: string } {
  const text = type.trim().toUpperCase();
  const words = /^(.*\S)\s+(\S{4})$/.exec(text);
  if (words) return { model: words[1], radome: words[2] };
  return {
    model: text.slice(0, MODEL_COLUMNS).trim(),
    radome: text.slice(MODEL_COLUMNS).trim() || NO_RADOME,
  };
}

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
  const { model, radome } = nameOf(antennaType);
  const sameModel = calibrations
    .filter(({ type }) => nameOf(type).model === model)
    .sort((a, b) => Number(Boolean(a.serialNumber)) - Number(Boolean(b.serialNumber)));
  const exact = sameModel.find(({ type }) => nameOf(type).radome === radome);
  if (exact) return { calibration: exact };
  const bare = sameModel.find(({ type }) => nameOf(type).radome === NO_RADOME);
  return bare
    ? {
        calibration: bare,
        fallback: `antenna ${model} has no calibration with radome ${radome}, so that of the bare antenna is used; heights may be biased`,
      }
    : { fallback: `antenna ${model} ${radome} has no calibration, so none is applied; ${bias}` };
}
