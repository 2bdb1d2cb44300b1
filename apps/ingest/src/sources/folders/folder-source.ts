import { createReadStream } from 'node:fs';
import type { FolderSettings } from '@groundshift/contracts';
import type { Platform } from '@groundshift/jobs';
import { FileOperations } from '@groundshift/operations';
import { type ClaimedSource, DatabaseUnavailableError } from '@groundshift/store';
import { type Fault, faultOf } from '../fault';
import { SourceRunner } from '../source-runner';
import { FolderListing, type ListedFile } from './folder-listing';
import { GrowingFiles } from './growing-files';

const READ_BYTES = 2 ** 20;
/** However large the folder or slow its server, listing it takes a tenth of the time at most. */
const PAUSE_PER_LISTING = 9;
/** A listing that took longer had to wait for its server, and the next one need not. */
const LONGEST_LISTING_S = 60;

/** Takes in the new and the changed files of a folder. It only ever reads there. */
export class FolderSource extends SourceRunner<FolderSettings> {
  private readonly growing = new GrowingFiles(this.source.settings.quiet_s);
  private versions?: Map<string, string>;
  private listingS = 0;

  constructor(
    source: ClaimedSource<FolderSettings>,
    private readonly platform: Platform,
  ) {
    super(source);
  }

  protected async round(): Promise<void> {
    const { health, source } = this;
    const versions = (this.versions ??= await this.platform.store.sourceFiles.versions(source.id));
    const { files, faults } = await this.list();
    const untaken = files.filter(
      (one) => one.sizeBytes > 0 && one.version !== versions.get(one.name),
    );
    health.files.waiting = untaken.length;
    if (health.report.state === 'starting') health.working();
    for (const file of this.growing.ripe(untaken, Date.now())) {
      if (this.signal.aborted) return;
      const fault = await this.take(file);
      if (fault) faults.push(fault);
      else versions.set(file.name, file.version);
    }
    if (faults.length === 0) return health.working();
    const { code, message } = faults[0];
    const more = faults.length > 1 ? ` ${faults.length - 1} more are left out.` : '';
    health.failing({ code, message: message + more });
  }

  protected pauseS(): number {
    return Math.max(this.source.settings.poll_s, PAUSE_PER_LISTING * this.listingS);
  }

  private async list(): Promise<FolderListing> {
    const { path, follow_links: followLinks } = this.source.settings;
    const ignoredFolder = this.platform.configuration.dataDirectory;
    const began = performance.now();
    const listing = await FolderListing.of(path, { followLinks, ignoredFolder });
    this.listingS = Math.min(LONGEST_LISTING_S, (performance.now() - began) / 1000);
    return listing;
  }

  /** One that is written to meanwhile has another version at the next look, and is taken again. */
  private async take({ name, path, version }: ListedFile): Promise<Fault | undefined> {
    const { store } = this.platform;
    const { id: sourceId, networkId } = this.source;
    const chunks = createReadStream(path, { highWaterMark: READ_BYTES, signal: this.signal });
    try {
      const accepted = await new FileOperations(store).accept(networkId, {
        name,
        chunks,
        sourceId,
      });
      await store.sourceFiles.record(sourceId, name, version);
      this.growing.taken(name);
      this.health.files.waiting--;
      if (!accepted.duplicate) this.health.tookFile(name);
      return undefined;
    } catch (error) {
      const fault = error instanceof DatabaseUnavailableError ? undefined : faultOf(error);
      if (!fault) throw error;
      return fault;
    }
  }
}
