import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, type Warning } from '@groundshift/diagnostics';
import { isLitter, type LocalFile, STATION_TABLE_NAME } from '@groundshift/operations';
import { readStationTable, type StationTableContent } from '@groundshift/tables';

export interface InputFolder {
  files: LocalFile[];
  /** Absent when there is none. */
  table?: StationTableContent;
  warnings: Warning[];
}

export interface InputChoice {
  stations?: string;
  antex?: string[];
  /** Files and folders of our own that may lie inside, such as the output. */
  ignored: string[];
}

function causeOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT') return 'it does not exist';
  if (code === 'EISDIR') return 'it is a folder';
  return code === 'EACCES' ? 'permission is denied' : message;
}

/** Runs a file-system call on a path that the user named. */
function named<Result>(what: string, path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    const reason = `${what} cannot be read: ${causeOf(error)}. Check the path`;
    throw new InputError('unreadable-file', reason, { file: path });
  }
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Follows links, but visits nothing twice. */
class FolderWalk {
  readonly files: LocalFile[] = [];
  readonly warnings: Warning[] = [];
  private readonly seen: Set<string>;

  constructor(ignored: string[]) {
    this.seen = new Set(ignored.map(realPathOf));
  }

  enter(folder: string, prefix = ''): void {
    this.seen.add(realPathOf(folder));
    for (const entry of readdirSync(folder).sort()) {
      if (isLitter(entry)) continue;
      const file = prefix + entry;
      try {
        this.add(join(folder, entry), file);
      } catch (error) {
        const message = `${file}: left out, because ${causeOf(error)}.`;
        this.warnings.push({ code: 'unreadable-file', message, file, leftOut: true });
      }
    }
  }

  add(path: string, name: string): void {
    const realPath = realpathSync(path);
    if (this.seen.has(realPath)) return;
    const stats = statSync(realPath);
    if (stats.isDirectory()) return this.enter(path, `${name}/`);
    this.seen.add(realPath);
    if (stats.isFile()) this.files.push({ name, path: realPath, sizeBytes: stats.size });
  }
}

/** The path of a folder's own station table, if it has one. */
export function stationTableIn(folder: string): string | undefined {
  if (!named('the folder', folder, () => statSync(folder)).isDirectory()) {
    const reason = 'this is a file. Name the folder that holds the observations and the orbits';
    throw new InputError('not-a-folder', reason, { file: folder });
  }
  const entries = named('the folder', folder, () => readdirSync(folder));
  const table = entries.sort().findLast((entry) => entry.toLowerCase() === STATION_TABLE_NAME);
  return table && join(folder, table);
}

export function readTableFile(path: string): StationTableContent {
  return readStationTable(
    named('the station table', path, () => readFileSync(path)),
    path,
  );
}

export function readInputFolder(folder: string, choice: InputChoice): InputFolder {
  const tables = [choice.stations, stationTableIn(folder)].flatMap((path) => path || []);
  const walk = new FolderWalk([...choice.ignored, ...tables]);
  walk.enter(folder);
  if (walk.files.length === 0) {
    throw new InputError(
      'empty-folder',
      'the folder holds no data files. Put the observations (RINEX or raw logs) and a navigation ' +
        'or SP3 file for the same days in it, or name another',
      { file: folder },
    );
  }
  for (const path of choice.antex ?? []) {
    named('the ANTEX file', path, () => walk.add(path, basename(path)));
  }
  const tablePath = tables.at(0);
  const table = tablePath === undefined ? undefined : readTableFile(tablePath);
  return { files: walk.files, table, warnings: [...(table?.warnings ?? []), ...walk.warnings] };
}
