import type { Command } from 'commander';
import { withWeightOptions } from '../options/solver-options';
import type { PlanOptions } from '../planning/plan';

const EXAMPLES = `
Every station needs a position in the table. For monitors, one from a map is good enough.

Examples:
  groundshift plan --stations stations.csv
  groundshift plan --stations stations.csv --references GD08,GD03,GD10 --json`;

export function addPlanCommand(program: Command): void {
  const command = program
    .command('plan')
    .description("each monitor's weights and noise factor, before any data exists")
    .requiredOption('--stations <FILE>', 'the station table')
    .option('--json', 'print the shape of summary.json, without the statistics');
  withWeightOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (options: PlanOptions) => {
      const { plan } = await import('../planning/plan');
      process.exitCode = plan(options);
    });
}
