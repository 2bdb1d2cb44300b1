import type { AddressInfo } from 'node:net';
import { promisify } from 'node:util';
import { InputError } from '@groundshift/diagnostics';
import { Platform, type ServiceName, SERVICES, startServices } from '@groundshift/jobs';
import { readConfiguration } from '@groundshift/runtime';
import { createLogger, serveProbes, startTelemetry } from '@groundshift/telemetry';
import type { AddressOptions, CasterOption } from '../options/address-options';
import type { DataDirectoryOption } from '../options/data-directory-option';
import { runUntilStopped } from './run-until-stopped';
import { standingModules } from './service-modules';

export type WorkerOptions = AddressOptions & CasterOption & DataDirectoryOption;

function serviceNamed(name: string): ServiceName {
  const service = SERVICES.find((known) => known === name);
  if (service) return service;
  throw new InputError(
    'unknown-service',
    `there is no service ${name}. Choose among ${SERVICES.join(', ')}`,
  );
}

export async function runWorker(names: string[], options: WorkerOptions): Promise<void> {
  const services = [...new Set(names.map(serviceNamed))];
  if (options.casterPort !== undefined && !services.includes('ingest')) {
    throw new InputError('no-ingest', '--caster-port is for a worker that runs the service ingest');
  }
  const configuration = readConfiguration({ dataDirectory: options.dataDir });
  const { port, host = process.env.GROUNDSHIFT_HOST || '127.0.0.1' } = options;
  await runUntilStopped(async ({ atEnd, patiently }) => {
    const telemetry = await startTelemetry(services.join('+'));
    atEnd(() => telemetry.stop());
    const platform = await patiently(() => Platform.open(configuration));
    atEnd(() => platform.close());
    let canWork = (): Promise<boolean> => Promise.resolve(false);
    let probesPort: number | undefined;
    if (port !== undefined) {
      const isReady = (): Promise<boolean> => canWork();
      const probes = await serveProbes({ host, port, telemetry, isReady }).catch((error: Error) => {
        throw new InputError(
          'cannot-listen',
          `cannot listen on ${host}:${port} (${error.message}). Choose another --port`,
        );
      });
      atEnd(promisify(probes.close.bind(probes)));
      probesPort = (probes.address() as AddressInfo).port;
    }
    const modules = await standingModules(options, services);
    const running = await patiently(() => startServices(platform, modules));
    atEnd(() => running.stop());
    canWork = async () => (await platform.readiness.obstacle()) === undefined;
    const queues = configuration.redisUrl ? 'Redis' : 'PostgreSQL';
    createLogger('worker').info({ services, queues, port: probesPort }, 'The worker is ready');
  });
}
