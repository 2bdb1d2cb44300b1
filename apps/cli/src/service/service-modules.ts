import type { DynamicModule, Type } from '@nestjs/common';
import { SERVICES, type ServiceName } from '@groundshift/jobs';
import type { AddressOptions, CasterOption } from '../options/address-options';

/** A worker loads only its own service. */
const LOADERS: Record<ServiceName, () => Promise<Type>> = {
  ingest: async () => (await import('@groundshift/ingest')).IngestModule,
  'reference-residual': async () =>
    (await import('@groundshift/reference-residual')).ReferenceResidualModule,
  'rover-correction': async () =>
    (await import('@groundshift/rover-correction')).RoverCorrectionModule,
  statistics: async () => (await import('@groundshift/statistics')).StatisticsModule,
};

/** For `startServices`. */
export function serviceModules(services: readonly ServiceName[] = SERVICES): Promise<Type[]> {
  return Promise.all(services.map((service) => LOADERS[service]()));
}

/** For a process that stays running, whose ingest service also takes data from sources. */
export async function standingModules(
  options: AddressOptions & CasterOption,
  services: readonly ServiceName[] = SERVICES,
): Promise<(Type | DynamicModule)[]> {
  const modules = await serviceModules(services);
  if (!services.includes('ingest')) return modules;
  const { loadSourceModule } = await import('@groundshift/ingest');
  return [...modules, await loadSourceModule(options)];
}
