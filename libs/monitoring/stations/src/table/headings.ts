import { InputError, type InputPlace } from '@groundshift/diagnostics';

/** The headings of each column, without case, accents, spaces and units; the likeliest first. */
const HEADINGS = {
  id: 'id stationid siteid pointid station site marker markername point code stationcode sitecode name stationname sitename pointname 点名 点号 站名 测站 测站名',
  role: 'role stationrole type stationtype kind 类型 角色',
  x: 'x',
  y: 'y',
  z: 'z',
  latitude: 'latitude lat 纬度 b',
  longitude: 'longitude lon long lng 经度 l',
  height:
    'ellipsoidalheight ellipsoidheight heightellipsoidal ellheight 大地高 height hgt h elevation altitude alt 高程',
  antenna: 'antenna antennatype antennamodel ant anttype 天线 天线类型',
  antenna_serial:
    'antennaserial antennaserialnumber antennaserialno antennasn antserial 天线序列号',
  antenna_height: 'antennaheight antheight anthgt arpheight 天线高',
  valid_from: 'validfrom validsince from since',
};

export type ColumnName = keyof typeof HEADINGS;

export const CARTESIAN_COLUMNS = ['x', 'y', 'z'] as const;
export const GEODETIC_COLUMNS = ['latitude', 'longitude', 'height'] as const;

const MEANINGS = new Map(
  Object.entries(HEADINGS).flatMap(([name, headings]) =>
    headings.split(' ').map((heading, rank) => [heading, { name: name as ColumnName, rank }]),
  ),
);
const UNIT =
  /^(mm|cm|km|m|met(er|re)s?|米|ft|feet|foot|deg|degrees?|dd|dms|rad|radians?|gon|grad)$/;
const REMARK = /^(ecef|wgs|wgs84|84|itrf\d*|coord|coordinate|in|decimal)$/;

export interface Column {
  index: number;
  heading: string;
  /** As the heading names it, in lower case. */
  unit?: string;
}

export type Columns = Partial<Record<ColumnName, Column>>;

/** Lower case without accents, for comparing words that people typed. */
export function folded(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

function wordsOf(text: string): string[] {
  return folded(text).match(/[\p{L}\d]+/gu) ?? [];
}

function meaningOf(heading: string): { name: ColumnName; rank: number } | undefined {
  const lookUp = (text: string): ReturnType<typeof meaningOf> =>
    MEANINGS.get(
      wordsOf(text)
        .filter((word) => !UNIT.test(word) && !REMARK.test(word))
        .join(''),
    );
  return lookUp(heading) ?? lookUp(heading.replace(/[([（].*/s, ''));
}

/** How many columns a row names, if it names the id and something else. */
export function scoreStationHeader(cells: string[]): number {
  const names = new Set(cells.flatMap((cell) => meaningOf(cell)?.name ?? []));
  return names.has('id') && names.size > 1 ? names.size : 0;
}

/** Where each column is. Of `id` and `name` the likelier wins; the same heading twice is refused. */
export function findColumns(headings: string[], place: InputPlace): Columns {
  const known = headings
    .flatMap((heading, index) => {
      const meaning = meaningOf(heading);
      return meaning ? [{ ...meaning, heading, index }] : [];
    })
    .sort((a, b) => a.rank - b.rank);
  const columns: Columns = {};
  for (const { name, rank, heading, index } of known) {
    if (columns[name]) continue;
    if (known.some((other) => other.name === name && other.rank === rank && other.index !== index))
      throw new InputError('table-header', `two columns are headed "${heading}"; keep one`, place);
    columns[name] = { index, heading, unit: wordsOf(heading).findLast((word) => UNIT.test(word)) };
  }
  return columns;
}
