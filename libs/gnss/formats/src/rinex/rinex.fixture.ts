import { gpsTimeOf } from '@groundshift/geodesy';

/** The minute of every epoch that does not name another. */
export const START = gpsTimeOf(2021, 3, 4, 5, 6);

export const labelled = (content: string, label: string) => content.padEnd(60) + label;
export const textOf = (...lines: (string | string[])[]) => `${lines.flat().join('\n')}\n`;
export const END_OF_HEADER = labelled('', 'END OF HEADER');

/** A value, a value with its loss-of-lock digit, a blank, or a field's own text. */
export type Field = number | [number, number] | null | string;

function fields(...values: Field[]) {
  const texts = values.map((value) => {
    if (Array.isArray(value)) return value[0].toFixed(3).padStart(14) + value[1];
    return typeof value === 'number' ? value.toFixed(3).padStart(14) : (value ?? '');
  });
  return texts.map((text) => text.padEnd(16)).join('');
}

export function types2(types: string, count = types.split(' ').length) {
  const columns = [String(count), ...types.split(' ')].map((word) => word.padStart(6));
  return labelled(columns.join(''), '# / TYPES OF OBSERV');
}

export function types3(system: string, types: string, count = types.split(' ').length) {
  return labelled(`${system}${String(count).padStart(5)} ${types}`, 'SYS / # / OBS TYPES');
}

export function header(version: string, lines: string[], system = 'M') {
  const first = `${version.padStart(9).padEnd(20)}OBSERVATION DATA    ${system}`;
  return [labelled(first, 'RINEX VERSION / TYPE'), ...lines, END_OF_HEADER];
}

const secondField = (second: number) => second.toFixed(7).padStart(11);
const countField = (count: number) => String(count).padStart(3);

/** Records are keyed by the three characters that name their satellite. */
export function epoch2(second: number, records: Record<string, Field[]>, flag = 0) {
  const names = Object.keys(records);
  const list = (names.join('').match(/.{1,36}/g) ?? []).join(`\n${' '.repeat(32)}`);
  return [
    ` 21  3  4  5  6${secondField(second)}  ${flag}${countField(names.length)}${list}`,
    ...Object.values(records).flatMap((values) => fields(...values).match(/.{1,80}/g) ?? []),
  ];
}

export function epoch3(
  second: number,
  records: Record<string, Field[]>,
  { flag = 0, minute = '2021 03 04 05 06' } = {},
) {
  return [
    `> ${minute}${secondField(second)}  ${flag}${countField(Object.keys(records).length)}`,
    ...Object.entries(records).map(([name, values]) => name + fields(...values)),
  ];
}

/** Three epochs of two satellites, ten seconds apart. */
export function smallFile(marker = 'GD07') {
  const epochs = [0, 10, 20].flatMap((second) =>
    epoch3(second, {
      G01: [21_000_000.125 + second, [110_000_000.25 + second, second === 10 ? 1 : 0]],
      G12: [23_000_000.5 - second, -1_200.75 - second],
    }),
  );
  return textOf(header('3.04', [labelled(marker, 'MARKER NAME'), types3('G', 'C1C L1C')]), epochs);
}
