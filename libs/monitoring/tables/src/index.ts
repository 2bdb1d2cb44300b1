export { CellError } from './cells/cell-error';
export { parseDate } from './cells/date';
export { parseDecimal } from './cells/decimal';
export { csvLine, type CsvCell } from './sheet/csv-line';
export { decodeText } from './sheet/decode-text';
export { readSheet, type SheetRow } from './sheet/read-sheet';
export * from './station';
export * from './stations/read-station-table';
export * from './stations/write-station-table';
