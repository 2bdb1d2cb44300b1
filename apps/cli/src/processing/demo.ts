import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import type { Platform } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import { nanshaScenario, type ScenarioInput } from '@groundshift/simulation';
import type { DataDirectoryOption } from '../options/data-directory-option';
import { Progress } from '../progress';
import { writeSimulation } from '../simulation/write-simulation';
import { readInputFolder } from './input-folder';
import { checkWritable } from './output-folder';
import { lastingConfiguration, solveFolder } from './process-folder';
import { withPlatform } from './with-platform';

export interface DemoOptions extends DataDirectoryOption {
  out: string;
}

const NETWORK = 'demo';
const DAYS = 20;
/** The Sunday that begins the third GPS week, so that the step spoils no week's repeatability. */
const STEP_DAY = 13;
/** Daily solutions gain nothing from faster data, and the demo would take longer. */
const INTERVAL_S = 60;
const STEP_MM = 15;
const SINKING_MM_PER_YEAR = 200;

function demoScenario(): ScenarioInput {
  return nanshaScenario({
    days: DAYS,
    intervalS: INTERVAL_S,
    stations: {
      GD01: { velocityMmPerYear: [0, 0, -SINKING_MM_PER_YEAR] },
      GD07: { steps: [{ day: STEP_DAY, enuMm: [STEP_MM, 0, 0] }] },
    },
  });
}

/** An earlier demo makes way. A real network that happens to have the name does not. */
async function removeEarlierDemo(platform: Platform): Promise<void> {
  const { networks } = new Operations(platform);
  const tenantId = await networks.tenantId();
  const earlier = await networks.find(tenantId, NETWORK);
  if (earlier && !earlier.simulated) {
    const reason = `the store has a network named ${NETWORK} that is not simulated. Choose another store with --data-dir`;
    throw new InputError('network-exists', reason);
  }
  if (earlier) await networks.delete(earlier.id);
  await networks.create(tenantId, { name: NETWORK, simulated: true });
}

/** Resolves to the exit status. */
export function runDemo(options: DemoOptions): Promise<number> {
  checkWritable(options.out);
  const configuration = lastingConfiguration(options);
  console.log(
    `SIMULATED data: ${DAYS} days of the Nansha layout, with four references and two L1 monitors.\n` +
      `GD01 sinks by ${SINKING_MM_PER_YEAR} mm a year, and GD07 steps ${STEP_MM} mm east after ${STEP_DAY} days.`,
  );
  const folder = mkdtempSync(join(tmpdir(), 'groundshift-demo-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return withPlatform(configuration, async (platform) => {
    await removeEarlierDemo(platform);
    const progress = new Progress();
    await writeSimulation(demoScenario(), folder, {
      threads: configuration.threads,
      onProgress: (done, total) => progress.show('Simulating', done, total),
    }).finally(() => progress.clear());
    const ignored = ['truth.csv', 'scenario.json'].map((name) => join(folder, name));
    const input = readInputFolder(folder, { ignored });
    const status = await solveFolder(platform, { folder, input }, { ...options, network: NETWORK });
    const store = options.dataDir === undefined ? '' : ` --data-dir ${options.dataDir}`;
    console.log(
      `To see it in the dashboard: groundshift serve${store} (in a checkout: npm start -- serve${store})`,
    );
    return status;
  });
}
