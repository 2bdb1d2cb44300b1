import { DAY_S } from '@groundshift/geodesy';
import type { Repositories } from '@groundshift/store';
import type { Consequences } from '../work/consequences';

/** Deletes all that was read from a file, and owes what rested on it. The original stays. */
export async function forgetContents(
  { recordings, blocks, orbits, calibrations }: Repositories,
  owed: Consequences,
  { networkId, fileId }: { networkId: string; fileId: string },
): Promise<void> {
  const coverage = await blocks.coverageOf((await recordings.ofFile(fileId)).map(({ id }) => id));
  const orbitDays = await orbits.days(networkId, fileId);
  const models = await calibrations.modelsIn(fileId);
  await recordings.forgetFile(fileId);
  await owed.ofLostObservations(coverage);
  await owed.ofQuality(coverage);
  await owed.ofOrbits(orbitDays.map((start) => ({ start, end: start + DAY_S })));
  await owed.ofCalibrations(models);
}

/** The same, and the original too. */
export async function removeFile(
  repositories: Repositories,
  owed: Consequences,
  file: { networkId: string; fileId: string },
): Promise<void> {
  await forgetContents(repositories, owed, file);
  await repositories.tasks.dropReading(file.networkId, file.fileId);
  await repositories.originals.remove(file.fileId);
}
