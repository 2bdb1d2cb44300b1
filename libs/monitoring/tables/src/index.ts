export * from './cells/angle';
export { CellError } from './cells/cell-error';
export { parseDate } from './cells/date';
export { couldBeThousands, decimalMarkOf, parseDecimal } from './cells/decimal';
export { csvLine, type CsvCell } from './sheet/csv-line';
export { decodeText } from './sheet/decode-text';
export { readSheet, type Sheet, type SheetRow } from './sheet/read-sheet';
