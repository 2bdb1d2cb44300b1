/** The whole of `process` against a loop over RTKLIB's `rnx2rtkp`, on the same files and cores. */
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { group, max, min } from 'd3-array';
import pLimit from 'p-limit';
import { hasProgram } from '../support/prerequisites';
import { measure, type Usage } from './usage';
import { type Network, readCsv, rounded, type Workspace } from './workspace';

const SYSTEM_BITS: Record<string, number> = { G: 1, E: 8, J: 16, C: 32 };
/** Fixed or float. With any other quality `rnx2rtkp` has not adjusted the phases. */
const PHASE_QUALITIES = ['1', '2'];

/** RTKLIB's defaults otherwise. It writes one line a day, which spares it time. */
function settingsFor({ systems }: Network) {
  const bits = systems.split(',').reduce((all, system) => all + SYSTEM_BITS[system], 0);
  return [
    'pos1-posmode=static',
    'pos1-frequency=l1',
    'pos1-elmask=15',
    `pos1-navsys=${bits}`,
    'out-solformat=xyz',
    'out-solstatic=single',
  ];
}

/** One baseline from the master for each monitor and day, as many at a time as there are cores. */
async function runRtklib(workspace: Workspace, network: Network, stride: number) {
  const settings = join(workspace.newFolder(), 'rtklib.conf');
  writeFileSync(settings, `${settingsFor(network).join('\n')}\n`);
  const [master, ...others] = readCsv(join(network.folder, 'stations.csv'));
  const daysOf = (id: string) => network.files.filter((file) => basename(file).startsWith(id));
  const [bases, orbits] = [daysOf(master.id), daysOf('BRDC')];
  const baselines = others
    .filter(({ role }) => role === 'monitor')
    .flatMap((monitor) => daysOf(monitor.id).map((file, day) => [file, bases[day], orbits[day]]));
  const timed = baselines.filter((_, index) => index % stride === 0);
  const usage = await measure(() =>
    pLimit(availableParallelism()).map(timed, async (files) => {
      // Its progress, a line for each epoch, would cost both sides time in a pipe.
      const command = ['rnx2rtkp', '-k', settings, '-r', master.x, master.y, master.z, ...files];
      const quietly = ['-c', 'exec "$@" 2>/dev/null', 'sh', ...command];
      const { stdout } = await promisify(execFile)('sh', quietly);
      const quality = stdout.trim().split('\n').at(-1)!.trim().split(/\s+/)[5];
      if (!PHASE_QUALITIES.includes(quality)) throw new Error(`rnx2rtkp did not solve ${files[0]}`);
    }),
  );
  const scale = baselines.length / timed.length;
  const label = scale === 1 ? 'rnx2rtkp' : `rnx2rtkp, scaled from ${timed.length} baselines`;
  return { ...usage, label, wallS: scale * usage.wallS, cpuS: scale * usage.cpuS };
}

/** When the jobs of each kind ran, from the log. Stages overlap. */
function stagesOf({ log, beganMs, wallS }: Usage) {
  const jobs = log
    .filter((line) => line.includes('"Job done"'))
    .map((line) => JSON.parse(line) as { kind: string; time: string; durationS: number })
    .map(({ kind, time, durationS }) => {
      const toS = (Date.parse(time) - beganMs) / 1000;
      return { kind, fromS: toS - durationS, toS };
    });
  const spanOf = (some: typeof jobs) => [min(some, (j) => j.fromS)!, max(some, (j) => j.toS)!];
  const row = ([fromS, toS]: number[]) => ({
    'from, s': rounded(fromS),
    'to, s': rounded(toS),
    'lasts, s': rounded(toS - fromS),
  });
  const [firstS, lastS] = spanOf(jobs);
  const byKind = [...group(jobs, ({ kind }) => kind)];
  return {
    'start-up': row([0, firstS]),
    ...Object.fromEntries(byKind.map(([kind, own]) => [`${kind} jobs`, row(spanOf(own))])),
    'report and exit': row([lastS, wallS]),
  };
}

async function compare(workspace: Workspace, network: Network, stride: number) {
  const ours = await workspace.process(network, [], { LOG_LEVEL: 'debug' });
  const theirs = await runRtklib(workspace, network, stride);
  const use = (cpuS: number, peakMb: number) => ({
    'CPU, s': rounded(cpuS),
    'peak, MB': Math.round(peakMb),
  });
  console.log(`\n${network.label}`);
  console.table({
    'groundshift process': { 'wall, s': rounded(ours.wallS), ...use(ours.cpuS, ours.peakMb) },
    'its PostgreSQL': use(ours.database.cpuS, ours.database.peakMb),
    [theirs.label]: {
      'wall, s': rounded(theirs.wallS),
      ...use(theirs.cpuS, theirs.peaksMb.rnx2rtkp),
    },
  });
  console.table(stagesOf(ours));
  console.log(`Groundshift is ${rounded(theirs.wallS / ours.wallS)} times as fast in wall time.`);
}

/** With a `stride`, `rnx2rtkp` solves only every so many baselines, and its time is scaled up. */
export function againstRtklib(systems: string, stride = 1) {
  return async (workspace: Workspace) => {
    if (!hasProgram('rnx2rtkp')) throw new Error('This needs rnx2rtkp: apt install rtklib');
    await compare(workspace, await workspace.network({ systems }), stride);
  };
}
