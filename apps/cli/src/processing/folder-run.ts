import { createReadStream } from 'node:fs';
import { InputError, type Warning } from '@groundshift/diagnostics';
import { type Platform, startServices } from '@groundshift/jobs';
import {
  type LocalFile,
  Operations,
  requireNetwork,
  stationTableOf,
} from '@groundshift/operations';
import type { Station } from '@groundshift/stations';
import { type NetworkModel, referencesOf } from '@groundshift/store';
import { settingsFrom, type SolverOptions } from '../options/solver-options';
import { pollUntil, Progress } from '../progress';
import { serviceModules } from '../service/service-modules';
import { assumeStations } from './assumed-stations';
import { type InputFolder, unreadableWarning } from './input-folder';
import { range } from 'd3-array';
import pLimit from 'p-limit';

/** Node compresses in four threads. */
const TRANSACTIONS_AT_ONCE = 4;
const FILES_PER_TRANSACTION = 8;
const READ_BYTES = 2 ** 22;
const MOST_RECORDINGS = 2 ** 31 - 1;

export interface RunRequest extends SolverOptions {
  name: string;
  pair?: string[][];
}

export interface RunOutcome {
  networkId: string;
  /** Set when the table, or its roles, came from the data. */
  assumedStations?: Station[];
}

/** Takes one folder through the four services, in this process. */
export class FolderRun {
  private readonly operations: Operations;
  private readonly progress = new Progress();
  private readonly warnings: Warning[];

  constructor(
    private readonly platform: Platform,
    private readonly input: InputFolder,
    private readonly request: RunRequest,
  ) {
    this.operations = new Operations(platform);
    this.warnings = [...input.warnings];
  }

  async run(): Promise<RunOutcome> {
    const network = await this.openNetwork();
    const { table } = this.input;
    const stored = network.stations.length > 0 && !table ? stationTableOf(network) : undefined;
    const given = table?.hasRoles ? table.stations : stored;
    try {
      if (given) await this.describe(network, given);
      await this.addFiles(network.id);
      const services = await startServices(this.platform, await serviceModules());
      try {
        await this.workThrough(network.id);
        const assumedStations = given ? undefined : await this.assumeTable(network);
        const { warnings } = this;
        await this.platform.store.warnings.replace(network.id, [{ scope: 'folder', warnings }]);
        return { networkId: network.id, assumedStations };
      } finally {
        await services.stop();
      }
    } finally {
      this.progress.clear();
    }
  }

  private async openNetwork(): Promise<NetworkModel> {
    const { networks } = this.operations;
    const { name, session: sessionHours } = this.request;
    const tenantId = await networks.tenantId();
    return (
      (await networks.find(tenantId, name)) ?? networks.create(tenantId, { name, sessionHours })
    );
  }

  private async describe(network: NetworkModel, table: Station[]): Promise<void> {
    const { networks, stations } = this.operations;
    const { session: sessionHours, pair: pairs = [], references } = this.request;
    if (references && network.settings.references) {
      // The earlier choice must not stand in the way of a table that lacks those stations.
      await networks.change(network.id, { settings: { references: undefined } });
    }
    const { network: described, warnings } = await stations.change(network.id, table);
    this.warnings.push(...warnings);
    if (referencesOf(described).length === 0) {
      throw new InputError(
        'no-references',
        'no station is a reference, so nothing can be solved. Give at least one the role ' +
          'reference in the station table; the correction needs three with two frequencies',
      );
    }
    await networks.change(network.id, { sessionHours, settings: settingsFrom(this.request) }, true);
    for (const [first, second] of pairs) await stations.addPair(network.id, first, second);
  }

  private async addFiles(networkId: string): Promise<void> {
    const { files } = this.input;
    if (this.platform.isThrowaway) return this.operations.files.acceptInPlace(networkId, files);
    let done = 0;
    const batches = range(0, files.length, FILES_PER_TRANSACTION).map((first) =>
      files.slice(first, first + FILES_PER_TRANSACTION),
    );
    await pLimit(TRANSACTIONS_AT_ONCE).map(batches, async (batch) => {
      await this.storeFiles(networkId, batch);
      this.progress.show('Storing files', (done += batch.length), files.length);
    });
  }

  /** A file that cannot be read is named in a warning, and the others are stored without it. */
  private async storeFiles(networkId: string, files: LocalFile[]): Promise<void> {
    let unreadable: LocalFile | undefined;
    async function* chunksOf(file: LocalFile): AsyncGenerator<Buffer> {
      try {
        yield* createReadStream(file.path, { highWaterMark: READ_BYTES });
      } catch (error) {
        unreadable = file;
        throw error;
      }
    }
    try {
      const incoming = files.map((file) => ({ name: file.name, chunks: chunksOf(file) }));
      await this.operations.files.acceptAll(networkId, incoming);
    } catch (error) {
      if (!unreadable) throw error;
      this.warnings.push(unreadableWarning(unreadable.name, error));
      await this.storeFiles(
        networkId,
        files.filter((file) => file !== unreadable),
      );
    }
  }

  private async assumeTable(network: NetworkModel): Promise<Station[]> {
    const { recordings, overlaps } = this.platform.store;
    const observed = await recordings.observed(network.id, { most: MOST_RECORDINGS });
    if (observed.length === 0) return [];
    const listed = this.input.table?.stations;
    let { stations, warning } = assumeStations(observed, listed);
    await this.describe(network, stations);
    // Only files at one station are compared, so receivers that share a name show only now.
    const rivals = (await overlaps.ofNetwork(network.id)).filter(({ kind }) => kind === 'rivals');
    if (rivals.length > 0) {
      const ids = rivals.map(({ first, second }) => [first.id, second.id]);
      ({ stations, warning } = assumeStations(observed, listed, ids));
      await this.describe(network, stations);
    }
    this.warnings.push(warning);
    await this.workThrough(network.id);
    return stations;
  }

  private async workThrough(networkId: string): Promise<void> {
    const { stations } = await requireNetwork(this.platform.store, networkId);
    const fileCount = this.input.files.length;
    let mostLeft = 0;
    return pollUntil(async () => {
      const { pending, pendingByKind } = await this.operations.work.status(networkId);
      if (pendingByKind.file) {
        this.progress.show('Reading files', Math.max(0, fileCount - pendingByKind.file), fileCount);
      } else if (pending > 0) {
        // A session that is not built yet stands for the solutions that it will owe.
        const left = pending + (pendingByKind.session ?? 0) * stations.length;
        mostLeft = Math.max(mostLeft, left);
        this.progress.show('Solving', mostLeft - left, mostLeft);
      }
      return pending === 0;
    });
  }
}
