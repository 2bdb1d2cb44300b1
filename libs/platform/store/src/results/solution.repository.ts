import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Interpolation, Mode, Solution } from '@groundshift/solutions';
import type { SeriesOrigin } from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { toJson } from '../connection/values';
import { sha256Of } from '../digest';
import { ALL_MODES, solutionColumns } from './packed-solutions';
import { methodDigest, type StoredProduct } from './product.repository';
import type { ProductProvenance, SolutionInputs, StationProvenance } from './provenance';

/** A series' solutions of one session. An empty list withdraws those that it had. */
export interface SessionResult {
  seriesId: number;
  solutions: Solution[];
  stations: StationProvenance[];
  interpolation?: Interpolation;
  surroundings?: SolutionInputs['surroundings'];
  /** A pair's solutions are vectors. */
  isPair?: boolean;
}

/** 128 bits tell results apart, and there are millions of rows. */
const DIGEST_CHARACTERS = 32;

const SUPERSEDE = query<{ seriesId: number }>(
  `
  UPDATE solutions s SET current = false
  WHERE s.series_id = ANY($1::int[]) AND s.mode = ANY(${ALL_MODES})
    AND s.start_time = $2::float8 AND s.current AND s.digest <> ALL($3::text[])
  RETURNING s.series_id AS "seriesId"`,
  { seriesId: 'number' },
);

const INSERT_CHANGED = query<{ seriesId: number }>(
  `
  INSERT INTO solutions
  SELECT (jsonb_populate_record(n, jsonb_build_object(
    'revision', COALESCE(old.revision, 0) + 1, 'current', true, 'created_at', now()))).*
  FROM jsonb_populate_recordset(NULL::solutions, $1::jsonb) n
  LEFT JOIN LATERAL (
    SELECT revision, current FROM solutions s
    WHERE s.series_id = n.series_id AND s.mode = n.mode AND s.start_time = n.start_time
    ORDER BY revision DESC LIMIT 1) old ON true
  WHERE old.current IS NOT TRUE
  RETURNING series_id AS "seriesId"`,
  { seriesId: 'number' },
);

const MARK_SERIES = command(`
  UPDATE series s SET version = version + 1, origin = COALESCE(s.origin, c.origin),
    changed_from_time = LEAST(changed_from_time, $2::float8),
    interpolation = CASE
      WHEN (c.interpolation->'start')::float8 >= COALESCE((s.interpolation->'start')::float8, 0)
      THEN c.interpolation ELSE s.interpolation END
  FROM jsonb_to_recordset($1::jsonb) AS c("seriesId" int, origin jsonb, interpolation jsonb)
  WHERE s.id = c."seriesId"`);

function rowsOf(
  session: TimeSpan,
  product: StoredProduct,
  results: SessionResult[],
): { digest: string }[] {
  const method = methodDigest(product.provenance);
  return results.flatMap(({ seriesId, solutions, stations, interpolation, surroundings }) =>
    solutions.map((solution) => {
      const values = {
        series_id: seriesId,
        start_time: session.start,
        end_time: session.end,
        ...solutionColumns({ ...solution, frame: product.provenance.frame || undefined }),
      };
      const weights = solution.mode === 'corrected' ? interpolation?.weights : undefined;
      return {
        ...values,
        digest: sha256Of(JSON.stringify(values), method).slice(0, DIGEST_CHARACTERS),
        product_id: product.id,
        inputs: { stations, weights, surroundings },
      };
    }),
  );
}

/** Gives a station's new series offsets at once. The statistics service then settles its origin. */
function provisionalOrigin({ solutions, isPair }: SessionResult): SeriesOrigin | undefined {
  const position = solutions.find((solution) => solution.position)?.position;
  return position && !isPair ? { position, place: position, held: false } : undefined;
}

export interface RevisionRow {
  /** For `unpackSolutions`. */
  packed: Buffer;
  current: boolean;
  createdAt: Date;
  epochs: number;
  residualRmsM: number | null;
  inputs: SolutionInputs;
  provenance: ProductProvenance;
}

const WITHDRAW_OTHER_LENGTHS = command(`WITH own AS (
         UPDATE series SET version = version + 1, changed_from_time = 0 WHERE network_id = $1::uuid RETURNING id)
       UPDATE solutions SET current = false
       WHERE series_id IN (SELECT id FROM own) AND current AND end_time - start_time <> $2::float8`);

const REVISIONS = query<RevisionRow>(
  `SELECT pack_solution(s) AS packed, current, created_at AS "createdAt", epochs, inputs,
         residual_rms_m AS "residualRmsM",
         (SELECT provenance FROM residual_products WHERE id = product_id) AS provenance
       FROM solutions s WHERE series_id = $1 AND s.mode = ANY($2::solution_mode[]) AND start_time = $3
       ORDER BY s.mode, revision DESC`,
  {
    packed: 'bytes',
    current: 'boolean',
    createdAt: 'date',
    epochs: 'number',
    inputs: 'json',
    residualRmsM: 'number',
    provenance: 'json',
  },
);

const AIDED = query<{ seriesId: number; start: GpsTime }>(
  `SELECT DISTINCT series_id AS "seriesId", start_time AS start FROM solutions
       WHERE series_id = ANY($1::int[]) AND mode = ANY(${ALL_MODES}) AND current
         AND start_time >= $2::float8 AND start_time < $3::float8 AND inputs->'surroundings' IS NOT NULL`,
  { seriesId: 'number', start: 'number' },
);

/** The revisions of solutions. Write under the network's lock. */
export class SolutionRepository extends Repository {
  /** A solution that equals the current one makes no revision. Resolves to the changed series. */
  async save(
    session: TimeSpan,
    product: StoredProduct,
    results: SessionResult[],
  ): Promise<number[]> {
    const rows = rowsOf(session, product, results);
    const superseded = await this.supersede(
      session,
      results,
      rows.map(({ digest }) => digest),
    );
    const added = await this.sql.rows(INSERT_CHANGED, [toJson(rows)]);
    const changed = new Set([...superseded, ...added].map(({ seriesId }) => seriesId));
    const marks = results
      .filter(({ seriesId }) => changed.has(seriesId))
      .map((result) => ({
        seriesId: result.seriesId,
        origin: provisionalOrigin(result),
        interpolation: result.interpolation && { ...result.interpolation, start: session.start },
      }));
    if (marks.length > 0) await this.sql.run(MARK_SERIES, [toJson(marks), session.start]);
    return [...changed];
  }

  /** For series that have no data in a session, or no longer. Resolves to those that changed. */
  async withdraw(session: TimeSpan, series: { seriesId: number }[]): Promise<number[]> {
    const withdrawn = await this.supersede(session, series, []);
    if (withdrawn.length > 0) await this.sql.run(MARK_SERIES, [toJson(withdrawn), session.start]);
    return withdrawn.map(({ seriesId }) => seriesId);
  }

  /** After a change of session length, so that no series mixes two. They stay as old revisions. */
  async withdrawOtherLengths(networkId: string, lengthS: number): Promise<void> {
    await this.sql.run(WITHDRAW_OTHER_LENGTHS, [networkId, lengthS]);
  }

  /** The sessions in a span whose solutions of some series asked the sessions around them for help. */
  aided(
    seriesIds: number[],
    { start, end }: TimeSpan,
  ): Promise<{ seriesId: number; start: GpsTime }[]> {
    return this.sql.rows(AIDED, [seriesIds, start, end]);
  }

  /** Every revision of a session's solutions: by mode, newest first. */
  revisions(seriesId: number, start: GpsTime, modes: readonly Mode[]): Promise<RevisionRow[]> {
    return this.sql.rows(REVISIONS, [seriesId, modes, start]);
  }

  private supersede(
    session: TimeSpan,
    series: { seriesId: number }[],
    keptDigests: string[],
  ): Promise<{ seriesId: number }[]> {
    const ids = series.map(({ seriesId }) => seriesId);
    return this.sql.rows(SUPERSEDE, [ids, session.start, keptDigests]);
  }
}
