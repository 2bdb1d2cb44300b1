import { InputError } from '@groundshift/diagnostics';
import { decodeText } from '@groundshift/tables';
import type { SeriesFile } from './series-file';
import { readSolutions } from './solutions-reader';
import { isTenv3, readTenv3 } from './tenv3-reader';

/** Enough to get past any comments to a row. */
const SNIFFED_CHARACTERS = 20_000;

/** Reads a tenv3 or a solutions file, whatever its name. It has at least one usable solution. */
export function readSeriesFile(bytes: Uint8Array, file: string): SeriesFile {
  const { text } = decodeText(bytes);
  const read = isTenv3(text.slice(0, SNIFFED_CHARACTERS))
    ? readTenv3(text, file)
    : readSolutions(bytes, file);
  if (!read) {
    const reason =
      'this is neither a tenv3 file nor a solutions file, whose header names station, start, east_mm, north_mm and up_mm';
    throw new InputError('not-a-series', text.trim() === '' ? 'the file is empty' : reason, {
      file,
    });
  }
  if (read.series.some(({ series }) => series.time.length > 0)) return read;
  const fault = read.warnings.find(({ leftOut }) => leftOut);
  if (fault) throw new InputError('no-solutions', `no row is usable. ${fault.message}`);
  throw new InputError('no-solutions', 'the file holds no fixed or float solution', { file });
}
