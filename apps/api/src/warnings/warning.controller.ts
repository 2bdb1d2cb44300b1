import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  type Page,
  pageOf,
  warningSchema,
  type WarningsQuery,
  warningsQuerySchema,
  type WarningView,
} from '@groundshift/contracts';
import { gatherWarnings, MOST_WARNINGS_READ, warningView } from '@groundshift/operations';
import { type NetworkModel, Store } from '@groundshift/store';
import { PathNetwork } from '../access/request.decorators';
import { decodeCursor, toPage } from '../http/cursor';
import { Operation } from '../http/operation.decorator';

@ApiTags('Quality')
@Controller('v1/networks/:network/warnings')
export class WarningController {
  constructor(private readonly store: Store) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'List the warnings that still hold, newest first',
    description:
      'By session, with those that concern none last. With `from` or `to`, only those that concern a session.',
    answer: pageOf(warningSchema),
  })
  async list(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: warningsQuerySchema }) query: WarningsQuery,
  ): Promise<Page<WarningView>> {
    if (query.gather === 'true') return this.gathered(network, query);
    const page = {
      before: decodeCursor(query.cursor, z.tuple([z.number().nullable(), z.int()])),
      most: query.limit + 1,
    };
    const rows = await this.store.warnings.list(network.id, { ...query, ...page });
    return toPage(
      rows,
      query.limit,
      ({ id, warning }) => [warning.start ?? null, id],
      ({ warning }) => warningView(warning),
    );
  }

  /** The cursor counts causes. */
  private async gathered(network: NetworkModel, query: WarningsQuery): Promise<Page<WarningView>> {
    const rows = await this.store.warnings.list(network.id, { ...query, most: MOST_WARNINGS_READ });
    const first = decodeCursor(query.cursor, z.int().min(0)) ?? 0;
    const causes = gatherWarnings(rows.map(({ warning }) => warning));
    return toPage(
      [...causes.entries()].slice(first),
      query.limit,
      ([place]) => place + 1,
      ([, warning]) => warningView(warning),
    );
  }
}
