import { join } from 'node:path';
import type { Platform } from '@groundshift/jobs';
import { Operations, requireNetwork } from '@groundshift/operations';
import { describeMotion } from '@groundshift/presentation';
import { renderReport } from '@groundshift/report';
import { writeStationTable } from '@groundshift/stations';
import { hasMoved, summariseMotion } from '@groundshift/time-series';
import { ExitStatus } from '../exit-status';
import { writeOutputFile } from '../files/output-file';
import { ASSUMED_TABLE } from './assumed-stations';
import type { RunOutcome } from './folder-run';
import { OUTPUT_FILES } from './output-folder';
import { resultTables, warningLines } from './result-tables';
import { checkUsable } from './usable-input';

/** Writes the output folder and tells the user the results. Resolves to the exit status. */
export async function deliverResults(
  platform: Platform,
  { networkId, assumedStations }: RunOutcome,
  { folder, out, epochs }: { folder: string; out: string; epochs?: boolean },
): Promise<number> {
  const operations = new Operations(platform);
  const { results, work } = operations;
  const failures = await work.failedJobs(networkId);
  for (const { subject, reason } of failures) {
    console.error(`error: ${subject} failed, which is a fault in the program: ${reason}`);
  }
  await checkUsable(platform.store, await requireNetwork(platform.store, networkId), folder);

  const [summary, report] = await Promise.all([
    results.summary(networkId),
    results.reportData(networkId, undefined, Infinity),
    writeOutputFile(join(out, OUTPUT_FILES.solutions), results.solutionsTable(networkId)),
  ]);
  await writeOutputFile(join(out, OUTPUT_FILES.summary), [
    `${JSON.stringify(summary, undefined, 2)}\n`,
  ]);
  await writeOutputFile(join(out, OUTPUT_FILES.report), [renderReport(report)]);
  if (epochs)
    await writeOutputFile(join(out, OUTPUT_FILES.epochs), operations.epochs.table(networkId));
  if (assumedStations)
    await writeOutputFile(join(out, ASSUMED_TABLE), [writeStationTable(assumedStations)]);

  const series = [...report.stations, ...(report.pairs ?? [])];
  const sessions = new Set(series.flatMap(({ solutions }) => solutions.map(({ start }) => start)));
  for (const line of warningLines(report.warnings, sessions.size > 1)) console.error(line);
  console.log(resultTables(summary, series));
  for (const { id, analysis } of series) {
    const motion = summariseMotion(analysis);
    if (hasMoved(motion) || motion?.awaiting_confirmation)
      console.log(`Movement of ${id}: ${describeMotion(motion)}.`);
  }
  for (const { level, state, message } of report.alarms ?? []) {
    if (state !== 'cleared') console.log(`Alarm (${level}): ${message}`);
  }
  const tables = epochs ? 'solutions.csv, epochs.csv' : 'solutions.csv';
  console.log(`Report: ${join(out, OUTPUT_FILES.report)}, beside ${tables} and summary.json`);

  if (failures.length > 0) return ExitStatus.ourFault;
  const unsolved = series.filter(
    ({ role, solutions }) =>
      role === 'monitor' && solutions.length > 0 && !solutions.some((one) => one.position),
  );
  for (const { id, solutions } of unsolved) {
    console.error(`warning: ${id} has no coordinates in any session: ${solutions[0].note}`);
  }
  const isIncomplete = unsolved.length > 0 || report.warnings.some(({ leftOut }) => leftOut);
  return isIncomplete ? ExitStatus.incomplete : ExitStatus.done;
}
