export const LABEL_COLUMN = 60;

/** The labels of observation headers in RINEX 2.10 to 4.02, and the two that Hatanaka adds. */
// prettier-ignore
const LABELS = [
  'RINEX VERSION / TYPE', 'CRINEX VERS   / TYPE', 'CRINEX PROG / DATE', 'PGM / RUN BY / DATE',
  'COMMENT', 'MARKER NAME', 'MARKER NUMBER', 'MARKER TYPE', 'OBSERVER / AGENCY',
  'REC # / TYPE / VERS', 'ANT # / TYPE', 'APPROX POSITION XYZ', 'ANTENNA: DELTA H/E/N',
  'ANTENNA: DELTA X/Y/Z', 'ANTENNA: PHASECENTER', 'ANTENNA: B.SIGHT XYZ', 'ANTENNA: ZERODIR AZI',
  'ANTENNA: ZERODIR XYZ', 'CENTER OF MASS: XYZ', 'DOI', 'LICENSE OF USE', 'STATION INFORMATION',
  'WAVELENGTH FACT L1/2', '# / TYPES OF OBSERV', 'SYS / # / OBS TYPES', 'SIGNAL STRENGTH UNIT',
  'INTERVAL', 'TIME OF FIRST OBS', 'TIME OF LAST OBS', 'RCV CLOCK OFFS APPL', 'SYS / DCBS APPLIED',
  'SYS / PCVS APPLIED', 'SYS / SCALE FACTOR', 'OBS SCALE FACTOR', 'SYS / PHASE SHIFT',
  'SYS / PHASE SHIFTS', 'GLONASS SLOT / FRQ #', 'GLONASS COD/PHS/BIS', 'LEAP SECONDS',
  '# OF SATELLITES', 'PRN / # OF OBS', 'END OF HEADER',
] as const;

export type HeaderLabel = (typeof LABELS)[number];

export interface HeaderLine {
  label: HeaderLabel;
  content: string;
  /** The label as written, when only its start is there. */
  clippedTo?: string;
}

/** Fewer letters than this say too little about which label was meant. */
const MIN_CLIPPED_LENGTH = 5;

/** Undefined when the line ends in no label that we know. */
export function parseHeaderLine(text: string): HeaderLine | undefined {
  const line = text.trimEnd().replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const written = line.slice(LABEL_COLUMN);
  // A label leaves its column when an editor counts characters where the format counts bytes.
  const whole =
    LABELS.find((label) => written === label) ?? LABELS.find((label) => line.endsWith(label));
  if (whole) return { label: whole, content: text.slice(0, line.length - whole.length) };
  const content = text.slice(0, LABEL_COLUMN);
  const followedByText = LABELS.find((label) => written.startsWith(label));
  if (followedByText) return { label: followedByText, content };
  const candidates = LABELS.filter((label) => label.startsWith(written));
  if (candidates.length !== 1 || written.length < MIN_CLIPPED_LENGTH) return undefined;
  return { label: candidates[0], content, clippedTo: written };
}
