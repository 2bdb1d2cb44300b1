import { readApiConfiguration, startApi } from '@groundshift/api';
import { Platform, startServices } from '@groundshift/jobs';
import { readConfiguration } from '@groundshift/runtime';
import { startTelemetry } from '@groundshift/telemetry';
import type { AddressOptions, CasterOption } from '../options/address-options';
import type { DataDirectoryOption } from '../options/data-directory-option';
import type { WatchOption } from '../options/watch-option';
import { runUntilStopped } from './run-until-stopped';
import { standingModules } from './service-modules';
import { watchFolders } from './watch-folders';

/**
 * `api` is the REST interface and the dashboard; `serve` is that and all the services.
 * `alongside` runs once it listens, until its signal is aborted. Its failure stops the server.
 */
export async function runServer(
  name: 'api' | 'serve',
  options: AddressOptions & CasterOption & DataDirectoryOption & WatchOption,
  alongside?: (url: string, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const configuration = readConfiguration({ dataDirectory: options.dataDir });
  const apiConfiguration = readApiConfiguration(options);
  await runUntilStopped(async ({ atEnd, patiently }) => {
    const telemetry = await startTelemetry(name);
    atEnd(() => telemetry.stop());
    const platform = await patiently(() => Platform.open(configuration));
    atEnd(() => platform.close());
    if (name === 'serve') {
      await patiently(() => watchFolders(platform, options.watch ?? []));
      const modules = await standingModules(options);
      const services = await patiently(() => startServices(platform, modules));
      atEnd(() => services.stop());
    }
    const api = await patiently(() =>
      startApi({ configuration: apiConfiguration, platform, telemetry }),
    );
    atEnd(() => api.stop());
    if (api.firstKey !== undefined) console.log(`Admin key, shown only this once: ${api.firstKey}`);
    console.log(`Groundshift is listening on ${api.url}`);
    if (!alongside) return;
    const stopping = new AbortController();
    const stop = (): void => stopping.abort();
    process.once('SIGINT', stop).once('SIGTERM', stop);
    await alongside(api.url, stopping.signal).finally(stop);
  });
}
