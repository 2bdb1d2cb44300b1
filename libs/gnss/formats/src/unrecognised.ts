import { InputError } from '@groundshift/diagnostics';
import { LABEL_COLUMN, parseHeaderLine } from './rinex/header-line';

/** Kinds of file that often lie beside GNSS data, by how their text starts. */
const UNUSED_KINDS: [RegExp, string][] = [
  [/^%=SNX/, 'SINEX'],
  [/^%=BIA/, 'Bias SINEX'],
  [/^%=TRO/, 'Troposphere SINEX'],
  [/^.*IONEX VERS/, 'IONEX'],
  [/^\s*[\d.]+ +M.*RINEX VERS/i, 'RINEX meteorological data'],
  [/^\s*[\d.]+ +C.*RINEX VERS/i, 'RINEX clock data'],
  [/^% *(program|GPST|\(lat|\(x\/y)/m, 'RTKLIB solution'],
  [/^\w{4} \d\d[A-Z]{3}\d\d \d{4}\.\d{4} /m, 'tenv3 series'],
];

/** Containers that may well hold data, but that we cannot open. */
const CLOSED_CONTAINERS: [string, string][] = [
  ['\xfd7zXZ', 'xz'],
  ['7z\xbc\xaf', '7-Zip'],
  ['Rar!\x1a', 'RAR'],
  ['\x28\xb5\x2f\xfd', 'Zstandard'],
];

/** Endings that promise a file that we read: RINEX 2's year and type, and the usual ones. */
const PROMISING_NAME =
  /\.(\d\d[odnlpq]|rnx|crx|obs|nav|sp3|atx|ubx|rtcm3?)(\.(gz|z|bz2|zip))*$|^[^/]*\.zip$/i;
const VENDOR_LOG_NAME = /\.(t0[0-4]|sbf|\d\d_|jps|tps|m00|bnx|hcn|sth)(\.(gz|z|bz2))?$/i;
const NMEA_SENTENCE = /^\$G[A-Z]{4},/m;
const EPOCH_LINE = /^(> \d{4}| [ \d]\d)( [ \d]\d){4} [ \d]\d\.\d{7} {2}[01]/;

/** By the name of the first member, which starts at byte 30. */
const OFFICE_DOCUMENT = /^PK.{28}(\[Content_Types]\.xml|_rels\/|docProps\/|xl\/|word\/|mimetype)/s;

export interface UnusedFile {
  kind: string;
  /** Of the warning that says so. */
  code: string;
  message: string;
}

/**
 * Names the kind of a file that no reader recognises. Throws an `InputError` if it is one that
 * should have been read, so that a broken file is not passed over like a note or a picture.
 */
export function unusedFile(file: string, head: Buffer, lines: string[]): UnusedFile {
  if (VENDOR_LOG_NAME.test(file)) {
    const message =
      "Not used: the name suggests a receiver maker's own format. Convert it to RINEX with the maker's tool.";
    return { kind: "a maker's own format", code: 'unsupported-format', message };
  }
  const kind = unusedKind(file, head, lines);
  const message = `Not used (${kind}): it holds no observations, orbits or antennas.`;
  return { kind, code: 'unused-file', message };
}

/** Spreadsheets and other documents are zip archives, but of nothing that we read. */
export function isOfficeDocument(head: Buffer): boolean {
  return OFFICE_DOCUMENT.test(head.toString('latin1', 0, 128));
}

function unusedKind(file: string, head: Buffer, lines: string[]): string {
  if (isOfficeDocument(head)) return 'office document';
  const text = head.toString('latin1');
  const closed = CLOSED_CONTAINERS.find(([magic]) => text.startsWith(magic));
  if (closed) {
    throw new InputError('unsupported-format', `${closed[1]} is not supported. Unpack it first.`);
  }
  // macOS leaves these beside each file that it copies or packs, under the same ending.
  if (/(^|[\\/])\._[^\\/]*$/.test(file)) return 'macOS file attributes';
  const known = UNUSED_KINDS.find(([start]) => start.test(lines.join('\n')));
  if (known) return known[1];
  const fault = brokenBy(file, text, lines);
  if (fault) throw new InputError('unrecognised-content', fault, text ? { line: 1 } : {});
  if (text === '') return 'empty';
  if (NMEA_SENTENCE.test(text)) return 'NMEA sentences';
  return head.includes(0) ? 'binary' : 'text';
}

function brokenBy(file: string, text: string, lines: string[]): string | undefined {
  const rinexLines = lines.filter(
    (line) => EPOCH_LINE.test(line) || (line.length > LABEL_COLUMN && hasLabel(line)),
  );
  if (rinexLines.length >= 2 && !/\.(txt|md|log)$/i.test(file)) {
    return 'The file looks like RINEX, but does not start with a sound RINEX VERSION / TYPE line. Restore its header.';
  }
  if (!PROMISING_NAME.test(file)) return undefined;
  if (text.trim() === '') return 'The file is empty. Copy it again.';
  if (/^\s*<(!doctype|html|\?xml)/i.test(text)) {
    return 'The file is a web page, probably from a download that failed. Fetch it again.';
  }
  if (NMEA_SENTENCE.test(text)) {
    return 'The log holds NMEA sentences but no raw measurements. Have the receiver send RXM-RAWX or RTCM MSM.';
  }
  return 'The name promises GNSS data, but the content is none of RINEX, SP3, ANTEX, RTCM 3 and UBX. Copy the file again.';
}

function hasLabel(line: string): boolean {
  return parseHeaderLine(line)?.content.length === LABEL_COLUMN;
}
