/** In RINEX and ANTEX a type is the model in these columns, and then the radome in four. */
const MODEL_COLUMNS = 16;
export const NO_RADOME = 'NONE';

/** Model and radome, from the ANTEX columns or from words as people type them. */
export function splitAntennaType(type: string): { model: string; radome: string } {
  const text = type.trim().toUpperCase();
  const words = /^(.*\S)\s+(\S{4})$/.exec(text);
  if (words) return { model: words[1], radome: words[2] };
  return {
    model: text.slice(0, MODEL_COLUMNS).trim(),
    radome: text.slice(MODEL_COLUMNS).trim() || NO_RADOME,
  };
}

/** Puts a radome that has strayed from columns 17 to 20 back there. Other names stay as they are. */
export function alignAntennaType(text: string): string {
  const match = /^(\S{1,16}) +([A-Z]{4})$/.exec(text.trim());
  return match ? match[1].padEnd(MODEL_COLUMNS) + match[2] : text.trim();
}

/** What all spellings and radomes of one antenna share, to look its calibrations up by. */
export function antennaModel(antennaType: string): string {
  return antennaType.trim().toUpperCase().split(/\s/)[0].slice(0, MODEL_COLUMNS);
}
