import { createParamDecorator } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { notFound } from '@groundshift/diagnostics';
import type { Mode } from '@groundshift/solutions';
import { type NamedSeries, namedSeriesOf, type NetworkModel } from '@groundshift/store';
import { requireStation } from '../access/request.decorators';

/** A station or a pair, as far as reading its series goes. */
export interface SeriesTarget extends NamedSeries {
  network: NetworkModel;
  defaultMode: Mode;
}

/** The `SeriesTarget` of the path's `:station`, or of its `:first` and `:second`. */
export const PathSeries = createParamDecorator((_: unknown, context): SeriesTarget => {
  const request = context.switchToHttp().getRequest<FastifyRequest>();
  const path = request.params as { station: string } | { first: string; second: string };
  const network = request.network as NetworkModel;
  const names = 'station' in path ? [path.station] : [path.first, path.second];
  const [station, second] = names.map((name) => requireStation(network, name));
  const series = namedSeriesOf(network).find(
    (one) => one.station === station && one.second === second,
  );
  if (!series) throw notFound('pair', names.join('>'));
  return { ...series, network, defaultMode: station.role === 'reference' ? 'dual' : 'corrected' };
});
