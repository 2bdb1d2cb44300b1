import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/**
 * A file in the user's cache that lets a command start sooner. `digest` stands for all that its contents
 * depend on. Callers treat any error as a missing file.
 */
export class CachedFile {
  constructor(
    private readonly kind: string,
    private readonly digest: string,
    private readonly ending: string,
  ) {}

  get path(): string {
    return join(this.folder, `${this.kind}-${this.digest}${this.ending}`);
  }

  private get folder(): string {
    return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'groundshift');
  }

  /** Returns its descriptor. What it holds will be run, so it must be nobody else's. */
  open(): number {
    const descriptor = fs.openSync(this.path, 'r');
    if (fs.fstatSync(descriptor).uid === process.getuid?.()) return descriptor;
    fs.closeSync(descriptor);
    throw new Error(`${this.path} belongs to another user`);
  }

  /** Removes the files of its kind that have other digests, and returns a path to be renamed to `path`. */
  draft(): string {
    const { folder } = this;
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.accessSync(folder, fs.constants.W_OK);
    for (const name of fs.readdirSync(folder)) {
      const isOutdated = name.startsWith(`${this.kind}-`) && !name.includes(this.digest);
      if (isOutdated) fs.rmSync(join(folder, name), { force: true });
    }
    return `${this.path}.${process.pid}`;
  }
}
