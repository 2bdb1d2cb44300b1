import { labelled, textOf } from './rinex.fixture';

const ORDER = 3;

export const compactHeader = (version: string) => [
  labelled(`${version.padEnd(20)}COMPACT RINEX FORMAT`, 'CRINEX VERS   / TYPE'),
  labelled('test', 'CRINEX PROG / DATE'),
];

function textDifference(before: string, text: string) {
  const changes = [...text.padEnd(before.length)].map((character, column) => {
    if (character === (before[column] ?? ' ')) return ' ';
    return character === ' ' ? '&' : character;
  });
  return changes.join('').trimEnd();
}

interface SatelliteState {
  /** For each type, the last value and its differences of rising order. */
  terms: (number[] | undefined)[];
  flags: string;
}

function compactRecord(line: string, width: number, before?: SatelliteState) {
  const texts = Array.from({ length: width }, (_, type) =>
    line.slice(3 + 16 * type, 19 + 16 * type).padEnd(16),
  );
  const terms = texts.map((text, type) => {
    if (text.slice(0, 14).trim() === '') return undefined;
    const own = [Number(text.slice(0, 14).replace('.', ''))];
    for (const term of before?.terms[type]?.slice(0, ORDER) ?? []) own.push(own.at(-1)! - term);
    return own;
  });
  const flags = texts.map((text) => text.slice(14)).join('');
  const words = terms.map((own) => (own?.length === 1 ? `${ORDER}&${own[0]}` : own?.at(-1)));
  const text = `${words.join(' ')} ${textDifference(before?.flags ?? '', flags)}`.trimEnd();
  return { text, state: { terms, flags } };
}

/** Compact RINEX 3 of a plain RINEX 3 file that has no events. */
export function compactRinex(plain: string) {
  const [head, ...epochs] = plain.trimEnd().split(/\n(?=> )/);
  const widthOf = (system: string) =>
    Number(new RegExp(`^${system} +(\\d+) [CL]`, 'm').exec(head)![1]);
  let lastEpochLine = '';
  let states = new Map<string, SatelliteState>();
  const body = epochs.flatMap((epoch) => {
    const [first, ...lines] = epoch.split('\n');
    const names = lines.map((line) => line.slice(0, 3));
    const epochLine = first.padEnd(41) + names.join('');
    const difference = textDifference(lastEpochLine, epochLine);
    const records = lines.map((line, at) =>
      compactRecord(line, widthOf(line[0]), states.get(names[at])),
    );
    lastEpochLine = epochLine;
    states = new Map(records.map(({ state }, at) => [names[at], state]));
    return [difference, '', ...records.map(({ text }) => text)];
  });
  return textOf(compactHeader('3.0'), head, body);
}
