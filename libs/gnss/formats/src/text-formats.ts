import { InputError } from '@groundshift/diagnostics';
import { AntexReader } from './antex/antex-reader';
import type { FileReport } from './file-report';
import type { FileKind } from './input-item';
import { HatanakaReader } from './rinex/hatanaka-reader';
import { LABEL_COLUMN, parseHeaderLine } from './rinex/header-line';
import { NavigationReader } from './rinex/navigation-reader';
import { Rinex2Reader } from './rinex/rinex2-reader';
import { Rinex3Reader } from './rinex/rinex3-reader';
import { Sp3Reader } from './sp3/sp3-reader';
import type { LineReader } from './text/line';
import { parseNumber } from './text/numbers';

export interface TextFormat {
  kind: FileKind;
  name: string;
  /** Throws an `InputError` for a version that we cannot read. */
  open(report: FileReport): LineReader;
}

/** The system of a RINEX 2 navigation file, by the letter of its type. */
const NAVIGATION_SYSTEMS: Record<string, string | undefined> = {
  N: 'G',
  G: 'R',
  H: 'S',
  E: 'E',
  L: 'E',
  J: 'J',
  Q: 'J',
  C: 'C',
  B: 'C',
  I: 'I',
};

/** The format of the file that starts with these lines, if it is one that we read. */
export function textFormatOf([first = '', ...following]: string[]): TextFormat | undefined {
  const sp3 = /^#([a-d])[PV ]\d{4} /.exec(first);
  if (sp3) return { kind: 'orbit', name: `SP3-${sp3[1]}`, open: (report) => new Sp3Reader(report) };
  const version = versionOf(first);
  if (Number.isNaN(version)) return undefined;
  if (/ANTEX VERS/i.test(first)) return antex(version);
  if (/COMPACT RINEX|CRINEX VERS/i.test(first)) return hatanaka(version, following);
  const isRinex = /RINEX VERS|OBSERVATION DATA|NAV(IGATION)? DATA/i.test(first);
  return isRinex ? rinex(version, first) : undefined;
}

/** NaN if the line does not start with one. */
function versionOf(line = ''): number {
  return parseNumber(/^\s*\d([.,]\d+)?\s/.exec(line)?.[0] ?? '');
}

function antex(version: number): TextFormat {
  const name = `ANTEX ${version.toFixed(1)}`;
  const open = version < 2 ? (report: FileReport) => new AntexReader(report) : refuse(name, '1.4');
  return { kind: 'antenna', name, open };
}

function hatanaka(version: number, following: string[]): TextFormat {
  const inner = following.find((line) => parseHeaderLine(line)?.label === 'RINEX VERSION / TYPE');
  const rinexVersion = versionOf(inner) || (version < 3 ? 2.11 : 3.04);
  const name = `RINEX ${rinexVersion.toFixed(2)}, Hatanaka`;
  const open =
    version < 4
      ? (report: FileReport) => new HatanakaReader(report, rinexVersion)
      : refuse(`Compact RINEX ${version}`, 'plain RINEX');
  return { kind: 'observation', name, open };
}

function rinex(version: number, first: string): TextFormat | undefined {
  const name = `RINEX ${version.toFixed(2)}`;
  const description = first.slice(0, LABEL_COLUMN).replace(/^[\s\d.,]+/, '');
  const type = description.charAt(0).toUpperCase();
  const refusal = version >= 1 && version < 5 ? undefined : refuse(name, 'RINEX 2, 3 or 4');
  if (type === 'O') {
    const Reader = version < 3 ? Rinex2Reader : Rinex3Reader;
    return {
      kind: 'observation',
      name,
      open: refusal ?? ((report) => new Reader(report, version)),
    };
  }
  const system = navigationSystem(type, description);
  if (!system) return undefined;
  const open = refusal ?? ((report: FileReport) => new NavigationReader(report, system));
  return { kind: 'navigation', name, open };
}

function navigationSystem(type: string, description: string): string | undefined {
  if (type === 'N') return /^[REJCSI]/.exec(description.slice(20))?.[0] ?? 'G';
  if (!/NAV/i.test(description)) return undefined;
  if (/^GPS/i.test(description)) return 'G';
  return /^GAL/i.test(description) ? 'E' : NAVIGATION_SYSTEMS[type];
}

function refuse(name: string, remedy: string): () => never {
  return () => {
    throw new InputError(
      'unsupported-format',
      `${name} is not supported. Convert it to ${remedy}.`,
    );
  };
}
