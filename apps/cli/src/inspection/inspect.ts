import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { GpsTime } from '@groundshift/geodesy';
import { ExitStatus } from '../exit-status';
import { readLocalInput } from '../files/local-input';
import { type FileContents, fileContents } from './file-contents';
import { type FileSummary, summariseFile } from './file-summary';
import { summaryText } from './summary-text';

export interface InspectOptions {
  json?: boolean;
  date?: GpsTime;
}

/** Prints what the files hold, and returns the exit status. */
export async function inspect(paths: string[], { json, date }: InspectOptions): Promise<number> {
  const summaries: FileSummary[] = [];
  let unreadPaths = 0;
  for (const path of paths) {
    let isRead = false;
    for (const file of await filesAt(path)) {
      for await (const contents of fileContents(readLocalInput(file, date))) {
        const summary = summariseFile(contents);
        if (!json) print(summary, contents, summaries.length === 0);
        summaries.push(summary);
        isRead ||= contents.hasData || (contents.kind !== 'unknown' && !hasLoss(summary));
      }
    }
    if (!isRead) unreadPaths++;
  }
  if (json) console.log(JSON.stringify(summaries, null, 2));
  if (unreadPaths === paths.length) return ExitStatus.unusableInput;
  return unreadPaths > 0 || summaries.some(hasLoss) ? ExitStatus.incomplete : ExitStatus.done;
}

function hasLoss({ warnings }: FileSummary): boolean {
  return warnings.some((warning) => warning.left_out);
}

function print(summary: FileSummary, { hasData }: FileContents, isFirst: boolean): void {
  console.log((isFirst ? '' : '\n') + summaryText(summary));
  for (const { message, left_out: isLoss } of summary.warnings) {
    // Of a sound file that holds nothing, the summary has given these as the reason.
    if (!hasData && !isLoss) continue;
    console.error(`${message === summary.error ? 'error' : 'warning'}: ${message}`);
  }
}

/** The files below a folder. Any other path, or an empty folder, is left for the reader to judge. */
async function filesAt(path: string): Promise<string[]> {
  const entries = await readdir(path, { recursive: true, withFileTypes: true }).catch(() => []);
  const files = entries
    .filter((entry) => entry.isFile() || entry.isSymbolicLink())
    .map((entry) => join(entry.parentPath, entry.name));
  return files.length > 0 ? files.sort() : [path];
}
