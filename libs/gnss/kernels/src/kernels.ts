import { CODE } from './generated/code';
import { instantiate } from './generated/module';

const compiled = new WebAssembly.Module(Buffer.from(CODE, 'base64'));
const { forget, ...exported } = flattened(instantiate(compiled, { env: {} }));

/** The bindings inherit the exports that need no conversion. */
function flattened<Exports extends object>(bindings: Exports): Exports {
  return { ...(Object.getPrototypeOf(bindings) as object), ...bindings };
}

/** Only a day at a high rate makes calls this large. */
const LARGE_CALL_BYTES = 16 * 2 ** 20;
const COLLECTED_EVERY_BYTES = 256 * 2 ** 20;
let uncollectedBytes = 0;

/** The results of large calls are few objects but much memory, so V8 would be slow to collect them. */
function collectAfter(callBytes: number): void {
  if (callBytes < LARGE_CALL_BYTES || (uncollectedBytes += callBytes) < COLLECTED_EVERY_BYTES)
    return;
  uncollectedBytes = 0;
  globalThis.gc?.();
}

function afresh(kernel: unknown): unknown {
  if (typeof kernel !== 'function') return kernel;
  return (...args: unknown[]) => {
    collectAfter(forget());
    return (kernel as (...args: unknown[]) => unknown)(...args);
  };
}

/**
 * The loops over rows and bytes, compiled from `../assembly` to WebAssembly. Each is a pure function:
 * its arguments are copied in, its result is copied out, and the next call reuses the memory.
 */
export const kernels = Object.fromEntries(
  Object.entries(exported).map(([name, kernel]) => [name, afresh(kernel)]),
) as typeof exported;
