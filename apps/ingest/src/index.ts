import type { DynamicModule } from '@nestjs/common';
import { readCasterSettings } from './sources/push/caster-settings';

export * from './ingest.module';
export { readCasterSettings };

/** Loaded on demand, so that `process` pays nothing for it. */
export async function loadSourceModule(
  options: Parameters<typeof readCasterSettings>[0],
): Promise<DynamicModule> {
  const caster = readCasterSettings(options);
  return (await import('./sources/source.module')).SourceModule.using(caster);
}
