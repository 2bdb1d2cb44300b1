import type { Command } from 'commander';
import { dataDirectoryOption } from '../options/data-directory-option';
import type { DemoOptions } from '../processing/demo';

const EXAMPLE = `
Example:
  groundshift demo && groundshift serve`;

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('simulate the Nansha network, and process and keep it as network `demo`')
    .option('--out <DIR>', 'the output folder', 'groundshift-demo')
    .addOption(dataDirectoryOption())
    .addHelpText('after', EXAMPLE)
    .action(async (options: DemoOptions) => {
      const { runDemo } = await import('../processing/demo');
      process.exitCode = await runDemo(options);
    });
}
