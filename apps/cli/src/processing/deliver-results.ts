import { join } from 'node:path';
import type { Platform } from '@groundshift/jobs';
import { Operations, requireNetwork } from '@groundshift/operations';
import { renderReport } from '@groundshift/report';
import { writeStationTable } from '@groundshift/stations';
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
  { folder, out }: { folder: string; out: string },
): Promise<number> {
  const { results, work } = new Operations(platform);
  const failures = await work.failedJobs(networkId);
  for (const { subject, reason } of failures) {
    console.error(`error: ${subject} failed, which is a fault in the program: ${reason}`);
  }
  await checkUsable(platform.store, await requireNetwork(platform.store, networkId), folder);

  const [summary, report] = await Promise.all([
    results.summary(networkId),
    results.reportData(networkId),
    writeOutputFile(join(out, OUTPUT_FILES.solutions), results.solutionsTable(networkId)),
  ]);
  await writeOutputFile(join(out, OUTPUT_FILES.summary), [
    `${JSON.stringify(summary, undefined, 2)}\n`,
  ]);
  await writeOutputFile(join(out, OUTPUT_FILES.report), [renderReport(report)]);
  if (assumedStations)
    await writeOutputFile(join(out, ASSUMED_TABLE), [writeStationTable(assumedStations)]);

  const series = [...report.stations, ...(report.pairs ?? [])];
  const sessions = new Set(series.flatMap(({ solutions }) => solutions.map(({ start }) => start)));
  for (const line of warningLines(report.warnings, sessions.size > 1)) console.error(line);
  console.log(resultTables(summary, series));
  for (const { level, state, message } of report.alarms ?? []) {
    if (state !== 'cleared') console.log(`Alarm (${level}): ${message}`);
  }
  console.log(`Report: ${join(out, OUTPUT_FILES.report)}, beside solutions.csv and summary.json`);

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
