import { CODE } from './generated/code';
import { instantiate } from './generated/module';

const compiled = new WebAssembly.Module(Buffer.from(CODE, 'base64'));
const { forget, ...exported } = flattened(instantiate(compiled, { env: {} }));

/** The bindings inherit the exports that need no conversion. */
function flattened<Exports extends object>(bindings: Exports): Exports {
  return { ...(Object.getPrototypeOf(bindings) as object), ...bindings };
}

function afresh(kernel: unknown): unknown {
  if (typeof kernel !== 'function') return kernel;
  return (...args: unknown[]) => {
    forget();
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
