/** The whole of `process` against a loop over RTKLIB's `rnx2rtkp`, on the same files and cores. */
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { group, max, median, min } from 'd3-array';
import pLimit from 'p-limit';
import { hasProgram } from '../support/prerequisites';
import { measure, type Usage } from './usage';
import { type Network, readCsv, rounded, type Workspace } from './workspace';

const SYSTEM_BITS: Record<string, number> = { G: 1, E: 8, J: 16, C: 32 };
/** Fixed or float. With any other quality `rnx2rtkp` has not adjusted the phases. */
const PHASE_QUALITIES = ['1', '2'];

/** A shared machine's speed wanders, so the contenders take turns, and the median round counts. */
const ROUNDS = 3;

type PositionMode = 'static' | 'kinematic';

/** RTKLIB's defaults otherwise. In static mode it writes one line a day, which spares it time. */
function settingsFor({ systems }: Network, mode: PositionMode) {
  const bits = systems.split(',').reduce((all, system) => all + SYSTEM_BITS[system], 0);
  return [
    `pos1-posmode=${mode}`,
    'pos1-frequency=l1',
    'pos1-elmask=15',
    `pos1-navsys=${bits}`,
    'out-solformat=xyz',
    'out-solstatic=single',
  ];
}

/**
 * One baseline from the master for each monitor and day, as many at a time as there are cores. Only
 * every `stride`th is solved, from the `round`th on, and the time is scaled up.
 */
async function runRtklib(
  workspace: Workspace,
  network: Network,
  { mode, stride, round }: { mode: PositionMode; stride: number; round: number },
) {
  const settings = join(workspace.newFolder(), 'rtklib.conf');
  writeFileSync(settings, `${settingsFor(network, mode).join('\n')}\n`);
  const [master, ...others] = readCsv(join(network.folder, 'stations.csv'));
  const daysOf = (id: string) => network.files.filter((file) => basename(file).startsWith(id));
  const [bases, orbits] = [daysOf(master.id), daysOf('BRDC')];
  const baselines = others
    .filter(({ role }) => role === 'monitor')
    .flatMap((monitor) => daysOf(monitor.id).map((file, day) => [file, bases[day], orbits[day]]));
  const timed = baselines.filter((_, index) => index % stride === round % stride);
  const usage = await measure(() =>
    pLimit(availableParallelism()).map(timed, async (files) => {
      // Its progress, a line for each epoch, would cost both sides time in a pipe.
      const command = ['rnx2rtkp', '-k', settings, '-r', master.x, master.y, master.z, ...files];
      const quietly = ['-c', 'exec "$@" 2>/dev/null', 'sh', ...command];
      const { stdout } = await promisify(execFile)('sh', quietly, { maxBuffer: Infinity });
      const quality = stdout.trim().split('\n').at(-1)!.trim().split(/\s+/)[5];
      if (!PHASE_QUALITIES.includes(quality)) throw new Error(`rnx2rtkp did not solve ${files[0]}`);
    }),
  );
  const scale = baselines.length / timed.length;
  return { ...usage, wallS: scale * usage.wallS, cpuS: scale * usage.cpuS };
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

interface Contest {
  systems: string;
  mode: PositionMode;
  /** All of `rnx2rtkp`'s baselines would take minutes in each round. */
  stride: number;
  /** The flags of each way of running `process`. */
  ways: string[][];
}

async function compare(workspace: Workspace, { systems, mode, stride, ways }: Contest) {
  const network = await workspace.network({ systems });
  const rounds: { ours: Usage[]; theirs: Awaited<ReturnType<typeof runRtklib>> }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const ours = [];
    for (const flags of ways) {
      const store = flags.includes('--network') ? ['--data-dir', workspace.newFolder()] : [];
      ours.push(await workspace.process(network, [...flags, ...store], { LOG_LEVEL: 'debug' }));
    }
    rounds.push({ ours, theirs: await runRtklib(workspace, network, { mode, stride, round }) });
  }
  console.log(`\n${network.label}; medians of ${ROUNDS} rounds`);
  console.log(
    `rnx2rtkp, ${mode}: ${rounded(median(rounds, ({ theirs }) => theirs.wallS)!)} s, scaled from one baseline in ${stride}`,
  );
  for (const [way, flags] of ways.entries()) {
    const typical = (figure: (usage: Usage) => number) =>
      rounded(median(rounds, ({ ours }) => figure(ours[way]))!);
    const ratios = rounds.map(({ ours, theirs }) => rounded(theirs.wallS / ours[way].wallS));
    console.log(
      `${['process', ...flags].join(' ')}: ${median(ratios)} times as fast (${ratios.join(', ')}); ` +
        `${typical(({ wallS }) => wallS)} s, ${typical(({ cpuS }) => cpuS)} s of CPU and ${typical(({ peakMb }) => peakMb)} MB; ` +
        `its PostgreSQL ${typical(({ database }) => database.cpuS)} s of CPU`,
    );
    console.table(stagesOf(rounds.at(-1)!.ours[way]));
  }
}

export function againstRtklib(contest: Contest) {
  return async (workspace: Workspace) => {
    if (!hasProgram('rnx2rtkp')) throw new Error('This needs rnx2rtkp: apt install rtklib');
    await compare(workspace, contest);
  };
}
