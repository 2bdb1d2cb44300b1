import { InputError, type InputPlace } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import {
  parseDegrees,
  type AngleKind,
  CellError,
  parseDate,
  couldBeThousands,
  decimalMarkOf,
  parseDecimal,
  type SheetRow,
} from '@groundshift/tables';
import type { ColumnName, Columns } from './headings';

export interface TableLayout {
  file: string;
  columns: Columns;
  /** The decimal marks of the table's numbers that leave no doubt. */
  decimalMarks: Set<string | undefined>;
}

/** What people and programs write for "no value". */
const PLACEHOLDER = /^([-–—?]*|#?n\/?a|nan|null)$/i;
const UNITS_PER_METRE: Record<string, number | undefined> = { mm: 1000, cm: 100, km: 0.001 };
const METRES = /^(m|met(er|re)s?|米)$/;

/** The cells of one row as values, undefined where blank. Its errors name the row and the cell. */
export class RowReader {
  readonly place: InputPlace;

  constructor(
    private readonly row: SheetRow,
    private readonly layout: TableLayout,
  ) {
    this.place = { file: layout.file, line: row.line };
  }

  text(name: ColumnName): string | undefined {
    const text = this.row.cells[this.layout.columns[name]?.index ?? -1] ?? '';
    return (name === 'id' ? text === '' : PLACEHOLDER.test(text)) ? undefined : text;
  }

  metres(name: ColumnName): number | undefined {
    return this.read(name, (text, unit = 'm') => {
      const divisor = METRES.test(unit) ? 1 : UNITS_PER_METRE[unit];
      if (divisor === undefined) throw new CellError(`is in ${unit}; give it in metres`);
      const value = parseDecimal(divisor === 1 ? text.replace(/\s*m$/, '') : text);
      if (value === undefined) throw new CellError('is not a number');
      const otherMark = decimalMarkOf(text) === '.' ? ',' : '.';
      if (couldBeThousands(text) && this.layout.decimalMarks.has(otherMark))
        throw new CellError(
          `is ambiguous, since other numbers have "${otherMark}" as their decimal mark`,
        );
      return value / divisor;
    });
  }

  degrees(name: AngleKind): number | undefined {
    return this.read(name, (text, unit = 'deg') => {
      if (!unit.startsWith('d')) throw new CellError(`is in ${unit}; give it in degrees`);
      if (unit === 'dms' && /^[^\s°:]*$/.test(text) && /^\D*\d+[.,]?\d*\D*$/.test(text))
        throw new CellError('is ambiguous under "dms"; separate degrees, minutes and seconds');
      return parseDegrees(text, name);
    });
  }

  date(name: ColumnName): GpsTime | undefined {
    return this.read(name, parseDate);
  }

  /** An error about the row as a whole, which names its station. */
  fault(code: string, reason: string): InputError {
    const id = this.text('id')?.replace(/\p{Cc}/gu, '?');
    return new InputError(code, id === undefined ? reason : `station ${id}: ${reason}`, this.place);
  }

  private read(
    name: ColumnName,
    parse: (text: string, unit?: string) => number,
  ): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    try {
      return parse(text, this.layout.columns[name]?.unit);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      throw this.fault('table-value', `${name} "${text}" ${error.message}`);
    }
  }
}
