import type { Configuration } from './configuration';
import { type DatabaseServer, startEmbeddedPostgres } from './embedded/embedded-postgres';
import { migrate, type Migration } from './migrations';

/** The configured PostgreSQL as it is, or else the embedded one. */
export function startDatabase({
  databaseUrl,
  dataDirectory,
}: Pick<Configuration, 'databaseUrl' | 'dataDirectory'>): Promise<DatabaseServer> {
  if (databaseUrl === undefined) return startEmbeddedPostgres(dataDirectory);
  return Promise.resolve({ url: databaseUrl, startedHere: false, stop: () => Promise.resolve() });
}

/** Starts the database and brings its schema up to date. */
export async function openDatabase(
  configuration: Pick<Configuration, 'databaseUrl' | 'dataDirectory'>,
  migrations?: Migration[],
): Promise<DatabaseServer> {
  const server = await startDatabase(configuration);
  try {
    await migrate(server.url, migrations);
    return server;
  } catch (error) {
    await server.stop();
    throw error;
  }
}
