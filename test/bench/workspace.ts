import { existsSync, mkdtempSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { rowsOf } from '@groundshift/testing';
import { type Usage, usageOf } from './usage';

export interface Layout {
  references: number;
  monitors: number;
  days: number;
  systems: string;
  intervalS: number;
}

const STANDARD: Layout = {
  references: 4,
  monitors: 50,
  days: 7,
  systems: 'G',
  intervalS: 30,
};

export interface Network extends Layout {
  folder: string;
  label: string;
  stationDays: number;
  /** The paths of the observations and orbits, sorted. */
  files: string[];
}

export const readCsv = (path: string) => rowsOf(readFileSync(path));

export const rounded = (value: number, digits = 1) => Number(value.toFixed(digits));

/** Simulates the networks of a benchmark, and runs `process` on them. */
export class Workspace {
  constructor(
    private readonly scratch: string,
    /** Where simulated networks are kept, and found again. */
    private readonly networks: string,
    /** The `groundshift.js` of another version, to take turns with. */
    readonly otherBuild?: string,
  ) {}

  newFolder() {
    return mkdtempSync(join(this.scratch, 'run-'));
  }

  async network(changes: Partial<Layout> = {}): Promise<Network> {
    const layout = { ...STANDARD, ...changes };
    const { references, monitors, days, systems, intervalS } = layout;
    const label = `${references} references, ${monitors} monitors, ${days} d at ${intervalS} s, ${systems}`;
    const folder = join(this.networks, [references, monitors, days, intervalS, systems].join('-'));
    if (!existsSync(folder)) {
      console.error(`Simulating ${label}...`);
      const draft = mkdtempSync(`${folder}-draft-`);
      const flags = { references, monitors, days, systems, interval: intervalS, out: draft };
      const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
      await usageOf(['simulate', ...args]);
      renameSync(draft, folder);
    }
    const files = readdirSync(folder)
      .filter((name) => name.endsWith('.rnx'))
      .map((name) => join(folder, name))
      .sort();
    return { ...layout, folder, label, files, stationDays: (references + monitors) * days };
  }

  /** A run that leaves a monitor-day unfixed would have been timed doing less than its work. */
  async process(network: Network, args: string[] = [], env: object = {}): Promise<Usage> {
    const out = this.newFolder();
    const usage = await usageOf(['process', network.folder, '--out', out, ...args], env);
    const fixed = readCsv(join(out, 'solutions.csv')).filter(
      ({ mode, status }) => mode === 'corrected' && status === 'fixed',
    );
    if (fixed.length !== network.monitors * network.days) {
      throw new Error(`Only ${fixed.length} corrected solutions are fixed in ${network.label}`);
    }
    return usage;
  }
}
