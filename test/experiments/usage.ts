import { spawnSync } from 'node:child_process';
import { COMMAND } from '../support/command';

const USAGE_HOOK =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/** The CPU time and the peak memory of the built command, its threads included. */
export function usageOf(args: string[], status = 0) {
  // A child starts with its parent's peak memory as its own, so a small shell stands between.
  const command = [process.execPath, '--import', USAGE_HOOK, COMMAND, ...args];
  const run = spawnSync('sh', ['-c', '"$@"; exit $?', 'sh', ...command], { encoding: 'utf8' });
  if (run.status !== status) throw new Error(run.stderr);
  const usage = JSON.parse(run.stderr.trim().split('\n').at(-1)!) as NodeJS.ResourceUsage;
  return { cpuS: (usage.userCPUTime + usage.systemCPUTime) / 1e6, peakMb: usage.maxRSS / 1000 };
}
