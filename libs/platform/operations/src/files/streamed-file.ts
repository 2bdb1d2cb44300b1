import { randomUUID } from 'node:crypto';
import type { Original, Repositories } from '@groundshift/store';
import type { Spool } from './spool';

/** Stores a stream's bytes as an original. They were decoded as they came, so no reading is owed. */
export async function keepStreamed(
  { originals }: Repositories,
  networkId: string,
  file: Pick<Original, 'name' | 'approximateTime' | 'stream'>,
  spool: Spool,
): Promise<void> {
  const { sha256, sizeBytes, encoding } = spool;
  const id = randomUUID();
  const original = { ...file, id, sha256, sizeBytes, encoding, localPath: null, sourceId: null };
  if ((await originals.add(networkId, [original])).length === 0) return;
  await originals.addChunks(id, spool.chunks());
  await originals.setOutcomes([{ id, state: 'ingested' }]);
}
