// npm run bench -- [NAME...] [--keep DIR] [--against FILE]
import { mkdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { scratchFolder } from '../support/command';
import { cluster, oneNetwork } from './cluster';
import { highRate, oneHour, scaling } from './growth';
import { againstRtklib } from './rtklib';
import { storage } from './storage';
import { Workspace } from './workspace';

const BENCHMARKS: Record<string, (workspace: Workspace) => Promise<void>> = {
  gps: againstRtklib({
    systems: 'G',
    mode: 'static',
    stride: 16,
    ways: [[], ['--network', 'ring']],
  }),
  'multi-gnss': againstRtklib({ systems: 'G,E,C,J', mode: 'static', stride: 44, ways: [[]] }),
  epochs: againstRtklib({ systems: 'G', mode: 'kinematic', stride: 22, ways: [['--epochs']] }),
  'one-hour': oneHour,
  scaling,
  'high-rate': highRate,
  cluster,
  'one-network': oneNetwork,
  storage,
};
const USAGE = `Usage: npm run bench -- [NAME...] [--keep DIR] [--against FILE]
Names: ${Object.keys(BENCHMARKS).join(', ')}. Default: gps.
--keep DIR leaves the simulated networks there, and uses those that it finds.
--against FILE lets one-hour take turns with the groundshift.js of another build.
It needs Linux.`;

const { values, positionals } = parseArgs({
  options: { keep: { type: 'string' }, against: { type: 'string' }, help: { type: 'boolean' } },
  allowPositionals: true,
});
const names = positionals.length > 0 ? positionals : ['gps'];
if (values.help || process.platform !== 'linux' || !names.every((name) => name in BENCHMARKS)) {
  console.error(USAGE);
  process.exit(values.help ? 0 : 2);
}

const scratch = scratchFolder();
try {
  const networks = resolve(values.keep ?? scratch.path);
  mkdirSync(networks, { recursive: true });
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node.js ${process.version}`);
  for (const name of names)
    await BENCHMARKS[name](new Workspace(scratch.path, networks, values.against));
} finally {
  scratch.remove();
}
