import { basename, join, resolve } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import type { Platform } from '@groundshift/jobs';
import {
  type Configuration,
  readConfiguration,
  throwawayConfiguration,
  type ThreadPool,
} from '@groundshift/runtime';
import { readLocalInput } from '../files/local-input';
import type { DataDirectoryOption } from '../options/data-directory-option';
import type { SolverOptions } from '../options/solver-options';
import { ASSUMED_TABLE } from './assumed-stations';
import { type InputFolder, readInputFolder } from './input-folder';
import { checkWritable, OUTPUT_FILES } from './output-folder';
import { withPlatform } from './with-platform';

export interface ProcessOptions extends SolverOptions, DataDirectoryOption {
  stations?: string;
  out: string;
  antex?: string[];
  pair?: string[][];
  network?: string;
  epochs?: boolean;
}

/** All files are stored before any is read, so there is no burst to wait for. */
export function lastingConfiguration({ dataDir }: DataDirectoryOption): Configuration {
  return { ...readConfiguration({ dataDirectory: dataDir }), settleS: 0 };
}

async function configurationFor({ network, dataDir }: ProcessOptions): Promise<Configuration> {
  if (network === undefined) {
    if (dataDir === undefined) return throwawayConfiguration();
    throw new InputError(
      'no-network',
      '--data-dir keeps results only under a name. Add --network NAME',
    );
  }
  const { createNetworkSchema } = await import('@groundshift/contracts');
  const fault = createNetworkSchema.safeParse({ name: network }).error?.issues[0].message;
  if (fault)
    throw new InputError('invalid-name', `--network "${network}" cannot be used. ${fault}`);
  return lastingConfiguration({ dataDir });
}

/** A file that was named as the calibrations must not be passed over like a stray one. */
async function checkAntex(file: string): Promise<void> {
  for await (const item of readLocalInput(file)) {
    if (item.type === 'file' && item.kind === 'antenna') return;
  }
  const reason = 'this is not an ANTEX file. Give --antex one such as igs20.atx';
  throw new InputError('not-antex', reason, { file });
}

/** Resolves to the exit status. */
export async function solveFolder(
  platform: Platform,
  { folder, input }: { folder: string; input: InputFolder },
  options: ProcessOptions,
): Promise<number> {
  const { FolderRun } = await import('./folder-run');
  const { deliverResults } = await import('./deliver-results');
  const name = options.network ?? basename(resolve(folder));
  const outcome = await new FolderRun(platform, input, { ...options, name }).run();
  return deliverResults(platform, outcome, { folder, out: options.out, epochs: options.epochs });
}

/** Loads the code that every run needs. */
async function preload(threads: ThreadPool): Promise<void> {
  threads.preload(['ingest', 'reference-residual']);
  await import('./folder-run');
  await (await import('../service/service-modules')).serviceModules();
}

/** Resolves to the exit status. */
export async function processFolder(folder: string, options: ProcessOptions): Promise<number> {
  const configuration = await configurationFor(options);
  const outputs = [...Object.values(OUTPUT_FILES), ASSUMED_TABLE].map((name) =>
    join(options.out, name),
  );
  const { dataDirectory = readConfiguration({}, {}).dataDirectory ?? [] } = configuration;
  const input = readInputFolder(folder, { ...options, ignored: outputs.concat(dataDirectory) });
  for (const path of options.antex ?? []) await checkAntex(path);
  checkWritable(options.out);
  return withPlatform(
    configuration,
    (platform) => solveFolder(platform, { folder, input }, options),
    preload,
  );
}
