/** What is wrong with a cell's text. Whoever reads the row adds the file, line and column. */
export class CellError extends Error {
  override readonly name = 'CellError';
}
