import type { Type } from '@nestjs/common';

export * from './ingest.module';

/** Loaded on demand, so that `process` pays nothing for it. */
export async function loadSourceModule(): Promise<Type> {
  return (await import('./sources/source.module')).SourceModule;
}
