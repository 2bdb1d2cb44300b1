import type { ListedFile } from './folder-listing';

/** A log that never rests is read as it stands this often, so that short sessions get their data. */
const LONGEST_WAIT_S = 3600;
/** A file last written so long ago is whole, even allowing for the file server's clock. */
const LONG_AGO_S = 900;

interface Sighting {
  version: string;
  firstSeenMs: number;
  changedMs: number;
}

/** Tells when files that have not been taken yet have stopped growing. */
export class GrowingFiles {
  private sightings = new Map<string, Sighting>();

  constructor(private readonly quietS: number) {}

  /** Takes each look's new and changed files, and gives those to be read now. */
  ripe(files: ListedFile[], nowMs: number): ListedFile[] {
    const earlier = this.sightings;
    this.sightings = new Map();
    return files.filter(({ name, version, modifiedMs }) => {
      const before = earlier.get(name);
      const isSame = before?.version === version;
      const sighting = isSame
        ? before
        : { version, firstSeenMs: before?.firstSeenMs ?? nowMs, changedMs: nowMs };
      const hasRested =
        nowMs - sighting.changedMs >= this.quietS * 1000 || nowMs - modifiedMs > LONG_AGO_S * 1000;
      this.sightings.set(name, sighting);
      return (isSame && hasRested) || nowMs - sighting.firstSeenMs >= LONGEST_WAIT_S * 1000;
    });
  }

  taken(name: string): void {
    this.sightings.delete(name);
  }
}
