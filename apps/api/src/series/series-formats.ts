import type { SeriesFormat } from '@groundshift/contracts';
import type { Ecef } from '@groundshift/geodesy';
import { solutionLine, SOLUTIONS_HEADER } from '@groundshift/operations';
import type { StoredSolution } from '@groundshift/store';
import { POS_WRITER, type SeriesWriter, TENV3_WRITER } from '@groundshift/time-series';
import { MediaType } from '../http/download';

export interface TextFormat {
  mediaType: string;
  header: string;
  /** `base` is where a pair's vector starts. */
  line(station: string, solution: StoredSolution, base?: Ecef): string;
}

/** Other programs' formats have no way to write a rejected solution, so they leave it out. */
function foreignFormat(writer: SeriesWriter): TextFormat {
  return {
    mediaType: MediaType.text,
    header: writer.header,
    line(station, solution, base = [0, 0, 0]) {
      const { position: vector, offsetMm, sigmaMm, status } = solution;
      if (!vector || !offsetMm || !sigmaMm) return '';
      const position: Ecef = [base[0] + vector[0], base[1] + vector[1], base[2] + vector[2]];
      const fixed = status === 'fixed';
      return writer.line({ ...solution, station, fixed, position, offsetMm, sigmaMm });
    },
  };
}

export const TEXT_FORMATS: Record<Exclude<SeriesFormat, 'json'>, TextFormat> = {
  csv: { mediaType: MediaType.csv, header: SOLUTIONS_HEADER, line: solutionLine },
  tenv3: foreignFormat(TENV3_WRITER),
  pos: foreignFormat(POS_WRITER),
};
