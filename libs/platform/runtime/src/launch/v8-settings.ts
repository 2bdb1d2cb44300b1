import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/**
 * Heaps here are small beside the arrays and buffers that pass through them, which V8 counts as growth.
 * By default it would collect a thread's whole heap at every other solution, and compile the solver's
 * closures anew each time. `resourceLimits` has neither setting.
 */
const RARER_FULL_COLLECTIONS = ['--initial-old-space-size=64', '--heap-growing-percent=200'];
/** With V8's usual reach, compiling the solver's many small closures costs more than it saves. */
const LESS_INLINING = '--max-inlined-bytecode-size-cumulative=200';
/** The hot loops are kernels, so most JavaScript is optimised in vain. Only Node.js 20 has this setting. */
const LATER_OPTIMISATION = process.versions.v8.startsWith('11.')
  ? ['--interrupt-budget=400000']
  : [];
/** For `releaseMemory`, and for the kernels after large calls. */
const COLLECTION_ON_DEMAND = '--expose-gc';
/** How long WebAssembly runs before V8 optimises it. */
const WASM_BUDGET = {
  usual: '--wasm-tiering-budget=200000',
  late: '--wasm-tiering-budget=200000000',
};

/** For this process and the threads that it starts. */
export function tuneV8(): void {
  for (const flag of [
    ...RARER_FULL_COLLECTIONS,
    COLLECTION_ON_DEMAND,
    LESS_INLINING,
    ...LATER_OPTIMISATION,
    WASM_BUDGET.usual,
  ]) {
    setFlagsFromString(flag);
  }
  // Only a context that is made from now on has it.
  globalThis.gc ??= runInNewContext('gc') as NodeJS.GCFunction;
}

/** WebAssembly that `work` instantiates is optimised only once it has run for long. */
export async function withLateOptimisation(work: () => Promise<void>): Promise<void> {
  setFlagsFromString(WASM_BUDGET.late);
  await work().finally(() => setFlagsFromString(WASM_BUDGET.usual));
}
