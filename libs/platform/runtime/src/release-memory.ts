/** A collection takes some tens of milliseconds, which smaller arrays or a smaller process are not worth. */
const LEAST_ARRAY_BYTES = 24 * 2 ** 20;
const LEAST_PROCESS_BYTES = 600 * 2 ** 20;

/** However many tasks end, collections take no more than about this share of a thread's time. */
const LARGEST_TIME_SHARE = 0.02;

let restsUntilMs = 0;
let trimming: Promise<() => unknown> | undefined;

/** The GNU C library keeps what is freed, a part for each thread. Others have no such function, and no need. */
async function loadTrimming(): Promise<() => unknown> {
  try {
    const { default: koffi } = await import('koffi');
    const trim = koffi.load('libc.so.6').func('int malloc_trim(size_t)');
    return (): unknown => trim(0);
  } catch {
    return () => undefined;
  }
}

/**
 * Gives this thread's garbage back to the system, if the process is large. V8 collects only
 * as a thread allocates, and the later the more it last found in use.
 */
export async function releaseMemory(): Promise<void> {
  const { rss, arrayBuffers } = process.memoryUsage();
  if (rss < LEAST_PROCESS_BYTES || arrayBuffers < LEAST_ARRAY_BYTES) return;
  const trim = await (trimming ??= loadTrimming());
  const beganMs = performance.now();
  if (beganMs < restsUntilMs) return;
  // A collection frees its arrays in the background, and the next one waits for that.
  globalThis.gc?.();
  globalThis.gc?.({ type: 'minor' });
  trim();
  restsUntilMs = beganMs + (performance.now() - beganMs) / LARGEST_TIME_SHARE;
}
