import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { COMMAND } from '../support/command';
import { cpuOf, family, peakMb, programOf } from './process-tree';

const SAMPLE_MS = 250;
const USAGE_HOOK =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/** Wall time, and the CPU time and peak memory of the programs that `work` runs to their end. */
export async function measure<Result>(work: () => Promise<Result>) {
  const earlier = new Set(family(process.pid));
  /** Of the largest process of each program. */
  const peaksMb: Record<string, number> = {};
  const sampler = setInterval(() => {
    for (const pid of family(process.pid).filter((one) => !earlier.has(one))) {
      const program = programOf(pid);
      peaksMb[program] = Math.max(peaksMb[program] ?? 0, peakMb(pid));
    }
  }, SAMPLE_MS);
  const [beganMs, endedS] = [Date.now(), cpuOf(process.pid).endedS];
  const result = await work().finally(() => clearInterval(sampler));
  const wallS = (Date.now() - beganMs) / 1000;
  return { result, beganMs, wallS, cpuS: cpuOf(process.pid).endedS - endedS, peaksMb };
}

/** What the built command uses, with its threads, and what its embedded PostgreSQL does. */
export async function usageOf(args: string[], env: object = {}, program = COMMAND) {
  const { result: log, ...all } = await measure(async () => {
    // A child starts with its parent's peak memory as its own, so a small shell stands between.
    const command = [process.execPath, '--import', USAGE_HOOK, program, ...args];
    const child = spawn('sh', ['-c', '"$@"; exit $?', 'sh', ...command], {
      env: { ...process.env, DATABASE_URL: '', REDIS_URL: '', ...env },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
    if (status !== 0) throw new Error(`groundshift ${args.join(' ')}:\n${stderr.slice(-2000)}`);
    return stderr.trim().split('\n');
  });
  const own = JSON.parse(log.pop()!) as NodeJS.ResourceUsage;
  const cpuS = (own.userCPUTime + own.systemCPUTime) / 1e6;
  return {
    log,
    beganMs: all.beganMs,
    wallS: all.wallS,
    cpuS,
    peakMb: own.maxRSS * 0.001024,
    database: { cpuS: all.cpuS - cpuS, peakMb: all.peaksMb.postgres ?? 0 },
  };
}

export type Usage = Awaited<ReturnType<typeof usageOf>>;
