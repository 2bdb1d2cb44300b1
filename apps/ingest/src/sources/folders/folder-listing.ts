import { readdir, realpath, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { isLitter } from '@groundshift/formats';
import { STATION_TABLE_NAME } from '@groundshift/stations';
import { type Fault, faultOf } from '../fault';
import pLimit from 'p-limit';

export interface ListedFile {
  /** Its path within the folder, with `/`. */
  name: string;
  path: string;
  sizeBytes: number;
  modifiedMs: number;
  /** Differs after any write, even one that keeps the size and sets the old time again. */
  version: string;
}

export interface ListingRules {
  followLinks: boolean;
  /** Groundshift's own data, which may lie inside. */
  ignoredFolder?: string;
}

/** What transfer programs call a file until it is whole. */
const IN_TRANSIT = /(\.(part|partial|filepart|crdownload|tmp|temp)|~)$/i;
/** Leaves Node's pool of four threads to the other work, should a file server hang. */
const PARALLEL_CALLS = 2;

async function describeFile(name: string, path: string): Promise<ListedFile | undefined> {
  const stats = await stat(path);
  if (!stats.isFile()) return undefined;
  const { size, mtimeMs, ctimeMs } = stats;
  return {
    name,
    path,
    sizeBytes: size,
    modifiedMs: mtimeMs,
    version: [size, mtimeMs, ctimeMs].join(),
  };
}

/** One look at everything in a folder. Notifications would miss what other machines write. */
export class FolderListing {
  readonly files: ListedFile[] = [];
  readonly faults: Fault[] = [];
  private readonly visited = new Set<string>();

  private constructor(
    private readonly root: string,
    private readonly followLinks: boolean,
  ) {}

  /** Rejects only if the folder itself cannot be read. */
  static async of(folder: string, rules: ListingRules): Promise<FolderListing> {
    const { ignoredFolder, followLinks } = rules;
    const listing = new FolderListing(await realpath(folder), followLinks);
    if (ignoredFolder)
      listing.visited.add(await realpath(ignoredFolder).catch(() => ignoredFolder));
    await listing.enter(listing.root, '');
    listing.files.sort((a, b) => (a.name < b.name ? -1 : 1));
    return listing;
  }

  private async enter(folder: string, prefix: string): Promise<void> {
    if (this.visited.has(folder)) return;
    this.visited.add(folder);
    const entries = (await readdir(folder, { withFileTypes: true })).filter(
      ({ name }) =>
        !isLitter(name) &&
        !IN_TRANSIT.test(name) &&
        (prefix + name).toLowerCase() !== STATION_TABLE_NAME,
    );
    await pLimit(PARALLEL_CALLS).map(
      entries.filter((entry) => entry.isFile()),
      ({ name }) => this.noting(() => this.add(join(folder, name), prefix + name)),
    );
    for (const { name } of entries.filter((entry) => !entry.isFile())) {
      await this.noting(() => this.follow(join(folder, name), prefix + name));
    }
  }

  private async add(path: string, name: string): Promise<void> {
    const file = await describeFile(name, path);
    if (file) this.files.push(file);
  }

  /** Whoever can write to the folder could otherwise have any file of the server handed to them. */
  private async follow(path: string, name: string): Promise<void> {
    const target = await realpath(path);
    if (!this.followLinks && !(target + sep).startsWith(join(this.root, sep))) {
      const message = `${name} is a link out of the folder, and is left out. Set follow_links to read it.`;
      this.faults.push({ code: 'link-not-followed', message });
    } else if ((await stat(target)).isDirectory()) {
      await this.enter(target, `${name}/`);
    } else {
      await this.add(target, name);
    }
  }

  /** A file that has gone since the folder was read is no fault. */
  private async noting(read: () => Promise<void>): Promise<void> {
    try {
      await read();
    } catch (error) {
      const fault = faultOf(error);
      if (!fault) throw error;
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.faults.push(fault);
    }
  }
}
