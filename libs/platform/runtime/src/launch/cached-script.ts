import * as fs from 'node:fs';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import type { CachedFile } from './user-cache';

/** V8 does not check its own code, and damaged code would crash it. So a checksum comes first. */
const CHECKSUM_BYTES = 4;

function readCode(cache: CachedFile): Buffer | undefined {
  try {
    const descriptor = cache.open();
    const bytes = fs.readFileSync(descriptor);
    fs.closeSync(descriptor);
    const code = bytes.subarray(CHECKSUM_BYTES);
    return bytes.readUInt32BE() === crc32(code) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** A large script in ASCII, which V8 need not compile again if an earlier run has kept its code. */
export class CachedScript {
  readonly script: Script;
  /** Whether its code came from the cache. V8 refuses that of another version or other settings. */
  readonly wasCached: boolean;

  constructor(
    filename: string,
    private readonly cache: CachedFile,
  ) {
    const cachedData = readCode(cache);
    this.script = new Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData });
    this.wasCached = this.script.cachedDataRejected === false;
  }

  /** Keeps the code of all the functions that have run so far. */
  save(): void {
    if (this.wasCached) return;
    let draft: string | undefined;
    try {
      draft = this.cache.draft();
      const code = this.script.createCachedData();
      const checksum = Buffer.alloc(CHECKSUM_BYTES);
      checksum.writeUInt32BE(crc32(code));
      fs.writeFileSync(draft, Buffer.concat([checksum, code]), { mode: 0o600 });
      fs.renameSync(draft, this.cache.path);
    } catch {
      // A read-only home or a full disk only makes the next start slower.
      if (draft) fs.rmSync(draft, { force: true });
    }
  }
}
