import { spawnSync } from 'node:child_process';
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './command';

/** A file system in memory that can be filled. Undefined where this user may not mount one. */
export function smallDisk(megabytes: number) {
  const { path, remove } = scratchFolder();
  if (
    spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m,mode=1777`, 'tmpfs', path])
      .status !== 0
  ) {
    remove();
    return undefined;
  }
  const filler = join(path, 'filler');
  return {
    path,
    fill() {
      for (const size of [2 ** 22, 2 ** 12]) {
        try {
          for (;;) appendFileSync(filler, Buffer.alloc(size));
        } catch (error) {
          if (error.code !== 'ENOSPC') throw error;
        }
      }
    },
    free: () => rmSync(filler, { force: true }),
    remove() {
      spawnSync('umount', ['--lazy', path]);
      remove();
    },
  };
}

/** For `describe.runIf`. Mounting needs root, so its absence is announced but never fails. */
export function canMountDisks() {
  const disk = smallDisk(1);
  disk?.remove();
  if (!disk) process.stderr.write('\n*** SKIPPED: tests that fill a disk, which need root ***\n');
  return disk !== undefined;
}
