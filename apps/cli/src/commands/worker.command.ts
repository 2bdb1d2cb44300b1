import type { Command } from 'commander';
import { casterOption, parsePort } from '../options/address-options';
import { dataDirectoryOption } from '../options/data-directory-option';
import type { WorkerOptions } from '../service/run-worker';

const EXAMPLE = `
Any number of workers can share DATABASE_URL and, if it is set, REDIS_URL. SIGTERM lets the jobs in
progress finish.

Example:
  DATABASE_URL=postgresql://groundshift@db/groundshift groundshift worker rover-correction --port 9464`;

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .description('run one service of a cluster, or several')
    .argument('<SERVICE...>', 'ingest, reference-residual, rover-correction or statistics')
    .option(
      '--port <N>',
      'serve /healthz, /readyz and /metrics; default: no port is opened',
      parsePort,
    )
    .option('--host <ADDRESS>', 'default: GROUNDSHIFT_HOST, or 127.0.0.1')
    .addOption(casterOption())
    .addOption(dataDirectoryOption())
    .addHelpText('after', EXAMPLE)
    .action(async (services: string[], options: WorkerOptions) => {
      const { runWorker } = await import('../service/run-worker');
      await runWorker(services, options);
    });
}
