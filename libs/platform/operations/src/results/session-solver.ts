import { isDeepStrictEqual } from 'node:util';
import { min, range } from 'd3-array';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  needsSurroundings,
  type PackedProduct,
  type StoredRequest,
  withAid,
} from '@groundshift/mixed-mode';
import { type SolveOptions, type StationResult, surroundingsOf } from '@groundshift/solutions';
import type {
  LoadedStation,
  NamedSeries,
  NetworkModel,
  NetworkStation,
  Repositories,
  StationLoader,
} from '@groundshift/store';

/** A series with the data of its one or two stations. */
export interface Target {
  series: NamedSeries;
  stations: LoadedStation[];
}

/** What a solution read of the sessions around its own. */
export interface Surroundings {
  productIds: string[];
  /** Of its stations' observations there. */
  blocksDigest: string;
}

export interface SolvedTarget extends Target {
  result: StationResult;
  /** Present if it asked for their help, whether or not they gave any. */
  surroundings?: Surroundings;
}

function stationsOf({ station, second }: NamedSeries): NetworkStation[] {
  return second ? [station, second] : [station];
}

/** Solves monitors and pairs against one session's product, with the sessions around it where they need that. */
export class SessionSolver {
  private around?: Promise<PackedProduct[]>;

  constructor(
    private readonly context: {
      repositories: Repositories;
      loader: StationLoader;
      /** Runs `solveStored` in a thread. */
      run: (request: StoredRequest) => Promise<StationResult[]>;
    },
    private readonly network: NetworkModel,
    private readonly session: TimeSpan,
    private readonly product: PackedProduct,
  ) {}

  /** Undefined if one of the series' stations has no data in the session. */
  async load(series: NamedSeries): Promise<Target | undefined> {
    const stations = await this.loadOver(series, this.session);
    return stations.every(({ observedS }) => observedS > 0) ? { series, stations } : undefined;
  }

  async solve(targets: Target[], options: SolveOptions = {}): Promise<SolvedTarget[]> {
    const results = await this.context.run({
      ...options,
      product: this.product,
      span: this.session,
      targets: targets.map(({ stations }) => stations.map(({ packed }) => packed)),
    });
    const solved: SolvedTarget[] = [];
    for (const [at, target] of targets.entries()) {
      const alone = { ...target, result: results[at] };
      const observedS = min(target.stations, (one) => one.observedS) ?? 0;
      solved.push(
        needsSurroundings(alone.result, observedS) ? await this.aid(alone, options) : alone,
      );
    }
    return solved;
  }

  /** Whether the sessions around have changed since a target was solved with them. */
  async isOutdated(
    repositories: Repositories,
    { series, surroundings }: SolvedTarget,
  ): Promise<boolean> {
    if (!surroundings) return false;
    const productIds = await this.productIdsAround(repositories);
    const blocksDigest = await this.blocksDigest(repositories, series);
    return !isDeepStrictEqual({ productIds, blocksDigest }, surroundings);
  }

  private async aid(alone: SolvedTarget, options: SolveOptions): Promise<SolvedTarget> {
    const { repositories, run } = this.context;
    const around = await (this.around ??= this.loadProductsAround());
    // The digest comes before the data, so that anything that arrives in between outdates it.
    const blocksDigest = await this.blocksDigest(repositories, alone.series);
    const surroundings = { productIds: around.map(({ id }) => id), blocksDigest };
    if (around.length === 0) return { ...alone, surroundings };
    const span = surroundingsOf(this.session);
    const stations = await this.loadOver(alone.series, span);
    const targets = [stations.map(({ packed }) => packed)];
    const [aided] = await run({ ...options, product: this.product, around, span, targets });
    const result = withAid(alone.result, aided);
    if (result === alone.result) return { ...alone, surroundings };
    const withFilesUsed = alone.stations.map((own, at) => ({
      ...own,
      provenance: stations[at].provenance,
    }));
    return { ...alone, stations: withFilesUsed, result, surroundings };
  }

  private loadOver(series: NamedSeries, span: TimeSpan): Promise<LoadedStation[]> {
    return Promise.all(
      stationsOf(series).map((one) => this.context.loader.load(this.network, one, span)),
    );
  }

  private blocksDigest({ blocks }: Repositories, series: NamedSeries): Promise<string> {
    return blocks.digestIn(
      stationsOf(series).map(({ id }) => id),
      surroundingsOf(this.session),
    );
  }

  private async productIdsAround({ products }: Repositories): Promise<string[]> {
    const { start, end } = surroundingsOf(this.session);
    const { id, sessionS } = this.network;
    const listed = await products.latest(id, { start, end }, range(start, end, sessionS).length);
    return listed.filter((one) => one.start !== this.session.start).map((one) => one.id);
  }

  private async loadProductsAround(): Promise<PackedProduct[]> {
    const { repositories } = this.context;
    const products: PackedProduct[] = [];
    for (const id of await this.productIdsAround(repositories)) {
      const bytes = await repositories.products.bytes(id);
      if (bytes) products.push({ id, bytes });
    }
    return products;
  }
}
