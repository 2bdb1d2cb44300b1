import { openDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';

/** A migrated throwaway PostgreSQL; about a second to start. Pass `close` to `afterAll`. */
export async function testDatabase() {
  const server = await openDatabase({});
  const store = Store.connect(server.url);
  return { url: server.url, store, close: () => store.close().then(() => server.stop()) };
}
