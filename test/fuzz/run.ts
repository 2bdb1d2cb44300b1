import { fork } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

/** Cases take milliseconds, so this long without one is a hang even on a busy machine. */
const HANG_MS = 60_000;

const { values } = parseArgs({
  options: {
    seconds: { type: 'string', default: '120' },
    seed: { type: 'string', default: String(randomInt(2 ** 30)) },
  },
});
if (!/^\d+$/.test(values.seconds) || !/^\d+$/.test(values.seed)) {
  console.error('Usage: npm run fuzz -- [--seconds 120] [--seed N]');
  process.exit(2);
}
console.log(`Fuzzing the readers for ${values.seconds} s with --seed ${values.seed}`);

// The cases run in a process of their own, so that one that hangs can be named and stopped.
const cases = fork(fileURLToPath(new URL('cases.ts', import.meta.url)), [
  values.seed,
  values.seconds,
]);
let current = 'the start';
const watchdog = setTimeout(() => {
  console.error(`A reader hangs in ${current}`);
  cases.kill('SIGKILL');
}, HANG_MS);
cases.on('message', (name) => {
  current = String(name);
  watchdog.refresh();
});
cases.on('exit', (status) => {
  clearTimeout(watchdog);
  process.exitCode = status === 0 ? 0 : 1;
});
