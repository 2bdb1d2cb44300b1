import { InputError } from '@groundshift/diagnostics';
import { type Platform, startServices } from '@groundshift/jobs';
import { Operations, type Reprocessing } from '@groundshift/operations';
import type { Run } from '@groundshift/store';
import { existingStore } from '../administration/existing-store';
import { ExitStatus } from '../exit-status';
import type { DataDirectoryOption } from '../options/data-directory-option';
import { pollUntil, Progress } from '../progress';
import { serviceModules } from '../service/service-modules';
import { withPlatform } from './with-platform';

export interface ReprocessOptions extends Reprocessing, DataDirectoryOption {
  network?: string;
  tenant: string;
  detach?: boolean;
  cancel?: string;
}

/** Joins in the work, so that a run ends whether or not any worker is running. */
async function workThrough(platform: Platform, networkId: string, run: Run): Promise<Run> {
  const { work } = new Operations(platform);
  const progress = new Progress();
  const services = await startServices(platform, await serviceModules());
  try {
    await pollUntil(async () => {
      run = await work.run(networkId, run.id);
      progress.show('Reprocessing', run.done, run.total);
      return run.state !== 'running';
    });
    return run;
  } finally {
    progress.clear();
    await services.stop();
  }
}

async function reprocessIn(
  platform: Platform,
  name: string,
  options: ReprocessOptions,
): Promise<number> {
  const { work } = new Operations(platform);
  const networkId = await platform.store.tables.networkOfTenantNamed(options.tenant, name);
  if (networkId === undefined) {
    const reason = `tenant ${options.tenant} has no network named ${name}. Check the name, --tenant and --data-dir`;
    throw new InputError('network-not-found', reason);
  }
  let run = await (options.cancel
    ? work.cancel(networkId, options.cancel)
    : work.reprocess(networkId, options));
  if (options.detach) {
    console.log(run.id);
    return ExitStatus.done;
  }
  if (run.state === 'running') run = await workThrough(platform, networkId, run);
  console.log(`Run ${run.id} is ${run.state}: ${run.done} of ${run.total} sessions solved again.`);
  if (run.failed === 0) return ExitStatus.done;
  for (const { subject, reason } of await work.failedJobs(networkId)) {
    console.error(`error: ${subject} failed: ${reason}`);
  }
  return ExitStatus.ourFault;
}

/** Resolves to the exit status. */
export function reprocess(options: ReprocessOptions): Promise<number> {
  const { network, from = -Infinity, to = Infinity } = options;
  if (network === undefined) throw new InputError('no-network', 'name the network to reprocess');
  if (from >= to)
    throw new InputError('empty-period', '--to must be later than --from; it is not included');
  return withPlatform(existingStore(options), (platform) =>
    reprocessIn(platform, network, options),
  );
}
