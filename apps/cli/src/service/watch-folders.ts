import { networkNameSchema, writeSourceSchema } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import type { Platform } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import { STATION_TABLE_NAME } from '@groundshift/stations';
import type { NetworkModel } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';
import { readTableFile, stationTableIn } from '../files/station-table';
import type { Watch } from '../options/watch-option';

const LONGEST_SOURCE_NAME = 200;

const logger = createLogger('sources');

/** A network that has stations keeps them: they may have been edited since they came from the folder. */
async function networkFor({ networks, stations }: Operations, watch: Watch): Promise<NetworkModel> {
  const { network: name, folder } = watch;
  const [fault] = networkNameSchema.safeParse(name).error?.issues ?? [];
  if (fault) throw new InputError('invalid-name', `--watch ${name}: ${fault.message}`);
  const tenantId = await networks.tenantId();
  const existing = await networks.find(tenantId, name);
  if (existing && existing.stations.length > 0) return existing;
  const path = stationTableIn(folder);
  if (path === undefined) {
    const remedy = 'Files are kept, and solved when the network is given its stations';
    logger.warn({ network: name, folder }, `The folder has no ${STATION_TABLE_NAME}. ${remedy}`);
    return existing ?? networks.create(tenantId, { name });
  }
  const table = readTableFile(path);
  for (const { message } of table.warnings) logger.warn({ network: name }, message);
  const network = existing ?? (await networks.create(tenantId, { name }));
  return stations.put(network.id, table.stations);
}

/** Gives each network of `--watch` a source for its folder, unless it has one. */
export async function watchFolders(platform: Platform, watches: Watch[]): Promise<void> {
  const operations = new Operations(platform);
  for (const watch of watches) {
    const { id } = await networkFor(operations, watch);
    const path = watch.folder;
    const sources = await platform.store.sources.ofNetwork(id);
    const known = sources.find(
      ({ settings }) => settings.kind === 'folder' && settings.path === path,
    );
    if (known?.settings.enabled) continue;
    // The folder is the operator's own, so links in it count as they do for `process`.
    const fresh = {
      kind: 'folder',
      name: path.slice(-LONGEST_SOURCE_NAME),
      path,
      follow_links: true,
    };
    const settings = writeSourceSchema.parse({ ...(known?.settings ?? fresh), enabled: true });
    await operations.sources.save(id, settings, known?.id);
  }
}
