import type { TimeSpan } from '@groundshift/geodesy';
import type { Interpolation, Solution } from '@groundshift/solutions';
import type { SeriesOrigin } from '@groundshift/time-series';
import { sha256Of } from './digest';
import { methodDigest, type StoredProduct } from './product.repository';
import type { StationProvenance } from './provenance';
import { type Sql, toJson } from './sql';

/** All that one series has for a session. With no solutions, what it had is withdrawn. */
export interface SessionResult {
  seriesId: number;
  solutions: Solution[];
  stations: StationProvenance[];
  interpolation?: Interpolation;
  /** A pair's solutions are vectors. */
  isPair?: boolean;
}

/** 128 bits tell results apart, and there are millions of rows. */
const DIGEST_CHARACTERS = 32;

const SUPERSEDE = `
  UPDATE solutions s SET current = false
  WHERE s.series_id = ANY($1::int[]) AND s.mode = ANY('{direct,corrected,dual}'::solution_mode[])
    AND s.start_time = $2::float8 AND s.current AND s.digest <> ALL($3::text[])
  RETURNING s.series_id AS "seriesId"`;

const INSERT_CHANGED = `
  INSERT INTO solutions
  SELECT (jsonb_populate_record(n, jsonb_build_object(
    'revision', COALESCE(old.revision, 0) + 1, 'current', true, 'created_at', now()))).*
  FROM jsonb_populate_recordset(NULL::solutions, $1::jsonb) n
  LEFT JOIN LATERAL (
    SELECT revision, current FROM solutions s
    WHERE s.series_id = n.series_id AND s.mode = n.mode AND s.start_time = n.start_time
    ORDER BY revision DESC LIMIT 1) old ON true
  WHERE old.current IS NOT TRUE
  RETURNING series_id AS "seriesId"`;

const MARK_SERIES = `
  UPDATE series s SET version = version + 1, origin = COALESCE(s.origin, c.origin),
    interpolation = CASE
      WHEN (c.interpolation->'start')::float8 >= COALESCE((s.interpolation->'start')::float8, 0)
      THEN c.interpolation ELSE s.interpolation END
  FROM jsonb_to_recordset($1::jsonb) AS c("seriesId" int, origin jsonb, interpolation jsonb)
  WHERE s.id = c."seriesId"`;

function valueColumns(solution: Solution): Record<string, unknown> {
  const { position, sigmaM, correlation } = solution;
  return {
    mode: solution.mode,
    status: solution.status,
    x_m: position?.[0],
    y_m: position?.[1],
    z_m: position?.[2],
    sigma_east_m: sigmaM?.[0],
    sigma_north_m: sigmaM?.[1],
    sigma_up_m: sigmaM?.[2],
    correlation_east_north: correlation?.[0],
    correlation_east_up: correlation?.[1],
    correlation_north_up: correlation?.[2],
    fixed_share: solution.fixedShare,
    reference_names: solution.references,
    note: solution.note,
    epochs: solution.epochs,
    residual_rms_m: solution.residualRmsM,
  };
}

function rowsOf(
  session: TimeSpan,
  product: StoredProduct,
  results: SessionResult[],
): { digest: string }[] {
  const method = methodDigest(product.provenance);
  return results.flatMap(({ seriesId, solutions, stations, interpolation }) =>
    solutions.map((solution) => {
      const values = {
        series_id: seriesId,
        start_time: session.start,
        end_time: session.end,
        ...valueColumns(solution),
      };
      const weights = solution.mode === 'corrected' ? interpolation?.weights : undefined;
      return {
        ...values,
        digest: sha256Of(JSON.stringify(values), method).slice(0, DIGEST_CHARACTERS),
        product_id: product.id,
        inputs: { stations, weights },
      };
    }),
  );
}

/** Gives a station's new series offsets at once. The statistics service then settles its origin. */
function provisionalOrigin({ solutions, isPair }: SessionResult): SeriesOrigin | undefined {
  const position = solutions.find((solution) => solution.position)?.position;
  return position && !isPair ? { position, place: position, held: false } : undefined;
}

/** Writes solutions. Call it under the network's lock. */
export class SolutionRepository {
  constructor(private readonly sql: Sql) {}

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
    const added = await this.sql.rows<{ seriesId: number }>(INSERT_CHANGED, [toJson(rows)]);
    const changed = new Set([...superseded, ...added].map(({ seriesId }) => seriesId));
    const marks = results
      .filter(({ seriesId }) => changed.has(seriesId))
      .map((result) => ({
        seriesId: result.seriesId,
        origin: provisionalOrigin(result),
        interpolation: result.interpolation && { ...result.interpolation, start: session.start },
      }));
    if (marks.length > 0) await this.sql.run(MARK_SERIES, [toJson(marks)]);
    return [...changed];
  }

  /** For series that have no data in a session, or no longer. Resolves to those that changed. */
  async withdraw(session: TimeSpan, series: { seriesId: number }[]): Promise<number[]> {
    const withdrawn = await this.supersede(session, series, []);
    if (withdrawn.length > 0) await this.sql.run(MARK_SERIES, [toJson(withdrawn)]);
    return withdrawn.map(({ seriesId }) => seriesId);
  }

  /** After a change of session length, so that no series mixes two. They stay as old revisions. */
  async withdrawOtherLengths(networkId: string, lengthS: number): Promise<void> {
    await this.sql.run(
      `WITH own AS (UPDATE series SET version = version + 1 WHERE network_id = $1::uuid RETURNING id)
       UPDATE solutions SET current = false
       WHERE series_id IN (SELECT id FROM own) AND current AND end_time - start_time <> $2::float8`,
      [networkId, lengthS],
    );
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
