import type { Commit } from '@groundshift/jobs';
import { Attributor, Consequences, forgetContents, removeFile } from '@groundshift/operations';
import type { Coverage, NewBlock, Original, Recording } from '@groundshift/store';
import type { FileContents } from './file-contents';
import { replaceStreamed } from './sources/archiving/reread-stream';

export interface ReadFile extends FileContents {
  original: Original;
}

function outcomeOf(file: ReadFile): { id: string; state: Original['state']; error?: string } {
  const { original, blocks, orbitDays, calibrations, warnings } = file;
  if (blocks.length + orbitDays.length + calibrations.length > 0) {
    return { id: original.id, state: 'ingested' };
  }
  const cause = warnings.findLast(({ leftOut }) => leftOut) ?? warnings.at(0);
  const error = cause?.message ?? 'It holds no observations, orbits or antennas.';
  return { id: original.id, state: 'refused', error };
}

async function storeObservations(
  commit: Commit,
  attributor: Attributor,
  files: ReadFile[],
): Promise<{ recordings: Recording[]; blocks: NewBlock[] }> {
  const { repositories, network } = commit;
  const { recordings, warnings } = attributor.attribute(
    files.flatMap((file) => file.recordings.map((one) => ({ ...one, fileId: file.original.id }))),
  );
  const stationOf = new Map(recordings.map(({ id, stationId }) => [id, stationId]));
  const blocks = files.flatMap((file) =>
    file.blocks.map((block) => ({ ...block, stationId: stationOf.get(block.recordingId) })),
  );
  await repositories.recordings.save(network.id, recordings);
  await repositories.blocks.add(blocks);
  for (const { original, recordings: own } of files) {
    if (!original.stream) continue;
    const reread = blocks.filter(({ recordingId }) => own.some(({ id }) => id === recordingId));
    await replaceStreamed(repositories, original.stream, reread);
  }
  await repositories.warnings.replace(network.id, [
    ...warnings,
    ...files.map(({ original: { id }, warnings }) => ({
      scope: `file:${id}`,
      fileId: id,
      warnings,
    })),
  ]);
  return { recordings, blocks };
}

function coverageOf(blocks: NewBlock[]): Coverage[] {
  return blocks.flatMap(({ stationId, first, last, grid }) =>
    stationId === undefined ? [] : { stationId, first, last, grid },
  );
}

/** Stores what was read from some files, and owes the work that follows. */
export async function storeContents(
  commit: Commit,
  files: ReadFile[],
  { settleS, measureQuality }: { settleS: number; measureQuality: boolean },
): Promise<void> {
  const { repositories, network, terms } = commit;
  const owed = new Consequences(repositories, network, { ...terms, dueInS: settleS });
  const attributor = await Attributor.open(repositories, network);
  for (const { original } of files.filter(({ original }) => original.state !== 'pending')) {
    await forgetContents(repositories, owed, { networkId: network.id, fileId: original.id });
  }
  const { recordings, blocks } = await storeObservations(commit, attributor, files);
  const coverage = coverageOf(blocks);
  await owed.ofObservations(coverage);
  if (measureQuality) await owed.ofQuality(coverage);

  const orbitDays = files.flatMap(({ original, orbitDays }) =>
    orbitDays.map((day) => ({ ...day, fileId: original.id })),
  );
  await repositories.orbits.add(network.id, orbitDays);
  await owed.ofOrbits(orbitDays.map(({ served }) => served));

  for (const { original, calibrations } of files) {
    await repositories.calibrations.add(network.id, original.id, calibrations);
    await owed.ofCalibrations(calibrations.map(({ model }) => model));
  }
  await repositories.originals.setOutcomes(files.map(outcomeOf));

  const fromSources = files.flatMap(({ original }) => (original.sourceId ? original.id : []));
  for (const fileId of await repositories.sourceFiles.superseded(fromSources)) {
    await removeFile(repositories, owed, { networkId: network.id, fileId });
  }
  await owed.ofMoves(await attributor.afterFiles(recordings));
}
