const MODEL_COLUMNS = 16;

/** Puts a radome that has strayed from columns 17 to 20 back there. Other names stay as they are. */
export function alignAntennaType(text: string): string {
  const match = /^(\S{1,16}) +([A-Z]{4})$/.exec(text.trim());
  return match ? match[1].padEnd(MODEL_COLUMNS) + match[2] : text.trim();
}
