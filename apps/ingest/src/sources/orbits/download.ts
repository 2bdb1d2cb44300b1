import { InputError } from '@groundshift/diagnostics';
import type { AddressGuard } from '@groundshift/outbound';
import type { Credentials } from '../credentials';

/** A day of all systems' ephemerides, unpacked, is a tenth of this, and the IGS's ANTEX a half. */
const LARGEST_PRODUCT_BYTES = 2 ** 27;

export interface DownloadTerms {
  guard: AddressGuard;
  credentials: Credentials;
  signal: AbortSignal;
}

/** Gathers a whole file. */
export async function productChunks(body: AsyncIterable<Buffer>): Promise<Buffer[]> {
  const chunks: Buffer[] = [];
  let sizeBytes = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    sizeBytes += chunk.length;
    if (sizeBytes <= LARGEST_PRODUCT_BYTES) continue;
    throw new InputError('not-a-product', 'The file is too large to be orbits or calibrations.');
  }
  return chunks;
}
