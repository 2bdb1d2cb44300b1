import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Configuration } from './configuration';
import { type DatabaseServer, startEmbeddedPostgres } from './embedded/embedded-postgres';
import { ClusterTemplate } from './embedded/template';
import { migrate, type Migration, shippedMigrations } from './migrations';
import { inPackage } from './package-root';

/** The configured PostgreSQL as it is, or else the embedded one. */
export function startDatabase(
  { databaseUrl, dataDirectory }: Pick<Configuration, 'databaseUrl' | 'dataDirectory'>,
  template?: ClusterTemplate,
): Promise<DatabaseServer> {
  if (databaseUrl === undefined) return startEmbeddedPostgres(dataDirectory, template);
  return Promise.resolve({ url: databaseUrl, startedHere: false, stop: () => Promise.resolve() });
}

/** The package's manifest pins PostgreSQL, and BullMQ with its schema. */
function shippedTemplate(): ClusterTemplate {
  const hash = createHash('sha256').update(readFileSync(inPackage('package.json')));
  for (const part of [
    process.platform,
    process.arch,
    ...shippedMigrations().map((one) => one.checksum),
  ])
    hash.update(part);
  return new ClusterTemplate(hash.digest('hex').slice(0, 16));
}

/** Starts the database and brings its schema up to date. */
export async function openDatabase(
  configuration: Pick<Configuration, 'databaseUrl' | 'dataDirectory'>,
  migrations?: Migration[],
): Promise<DatabaseServer> {
  const template = migrations ? undefined : shippedTemplate();
  const server = await startDatabase(configuration, template);
  try {
    await migrate(server.url, migrations);
    const { url, cluster } = server;
    if (cluster !== undefined && template?.wasUsed === false) await template.save({ url, cluster });
    return server;
  } catch (error) {
    await server.stop();
    throw error;
  }
}
