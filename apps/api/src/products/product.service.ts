import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Page, ProductsQuery, ProductView, ResidualsView } from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { formatGpsTime } from '@groundshift/geodesy';
import { Operations } from '@groundshift/operations';
import { type ListedProduct, type NetworkModel, Store } from '@groundshift/store';
import { decodeCursor, toPage } from '../http/cursor';
import { calendarSeconds, sessionStart, spanOf } from '../http/period';
import { roundedMm } from '../series/solution-view';

function productView({ start, end, sizeBytes, createdAt }: ListedProduct): ProductView {
  return {
    start: formatGpsTime(start),
    end: formatGpsTime(end),
    size_bytes: sizeBytes,
    created_at: createdAt.toISOString(),
  };
}

@Injectable()
export class ProductService {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  async list(network: NetworkModel, query: ProductsQuery): Promise<Page<ProductView>> {
    const to = decodeCursor(query.cursor, z.number()) ?? query.to;
    const period = spanOf({ from: query.from, to });
    const rows = await this.store.products.latest(network.id, period, query.limit + 1);
    return toPage(rows, query.limit, ({ start }) => start, productView);
  }

  async bytes(network: NetworkModel, start: string): Promise<Buffer> {
    const bytes = await this.store.products.bytes((await this.find(network, start)).id);
    if (!bytes) throw notFound('residual product', start);
    return bytes;
  }

  async residuals(
    network: NetworkModel,
    start: string,
    mostPoints: number,
  ): Promise<ResidualsView> {
    const product = await this.find(network, start);
    const baselines = await this.operations.results.residuals(product.id, mostPoints);
    return {
      ...productView(product),
      baselines: baselines.map(({ master, reference, lengthM, fixedShare, rmsMm, satellites }) => ({
        master,
        reference,
        length_m: lengthM,
        fixed_share: fixedShare,
        rms_mm: roundedMm(rmsMm),
        satellites: satellites.map(({ satellite, time, residualMm, ionosphereMm }) => ({
          satellite,
          time: time.map(calendarSeconds),
          residual_mm: residualMm.map(roundedMm),
          ionosphere_mm: ionosphereMm.map(roundedMm),
        })),
      })),
    };
  }

  private async find(network: NetworkModel, startText: string): Promise<ListedProduct> {
    const start = sessionStart(startText);
    const product = (await this.store.products.latest(network.id, { start, end: start + 1 }, 1)).at(
      0,
    );
    if (!product) throw notFound('residual product', startText);
    return product;
  }
}
