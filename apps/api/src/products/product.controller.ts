import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  pageOf,
  productSchema,
  productsQuerySchema,
  residualsQuerySchema,
  residualsSchema,
  type Page,
  type ProductsQuery,
  type ProductView,
  type ResidualsQuery,
  type ResidualsView,
} from '@groundshift/contracts';
import type { NetworkModel } from '@groundshift/store';
import { PathNetwork } from '../access/request.decorators';
import { asDownload, MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { ProductService } from './product.service';

@ApiTags('Residual products')
@Controller('v1/networks/:network/products')
export class ProductController {
  constructor(private readonly products: ProductService) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'List the residual products, newest first',
    answer: pageOf(productSchema),
  })
  list(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: productsQuerySchema }) query: ProductsQuery,
  ): Promise<Page<ProductView>> {
    return this.products.list(network, query);
  }

  @Get(':start')
  @Operation({
    role: 'read',
    summary: "Read a session's residuals on each reference baseline",
    answer: residualsSchema,
  })
  residuals(
    @PathNetwork() network: NetworkModel,
    @Param('start') start: string,
    @Query({ schema: residualsQuerySchema }) query: ResidualsQuery,
  ): Promise<ResidualsView> {
    return this.products.residuals(network, start, query.max_points);
  }

  @Get(':start/content')
  @Operation({
    role: 'read',
    summary: "Download a session's residual product as it is stored",
    downloads: [MediaType.bytes],
  })
  async content(
    @PathNetwork() network: NetworkModel,
    @Param('start') start: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Buffer> {
    const bytes = await this.products.bytes(network, start);
    asDownload(reply, `${network.name}-${start}.residuals`, MediaType.bytes);
    return bytes;
  }
}
