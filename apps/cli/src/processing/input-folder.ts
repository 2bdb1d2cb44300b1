import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, systemCause, type Warning } from '@groundshift/diagnostics';
import { isLitter } from '@groundshift/formats';
import type { LocalFile } from '@groundshift/operations';
import type { StationTableContent } from '@groundshift/stations';
import { readNamed } from '../files/named-path';
import { readTableFile, stationTableIn } from '../files/station-table';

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

export function unreadableWarning(file: string, error: unknown): Warning {
  const message = `${file}: left out, because it cannot be read: ${systemCause(error) ?? String(error)}.`;
  return { code: 'unreadable-file', message, file, leftOut: true };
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
        this.warnings.push(unreadableWarning(file, error));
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
    readNamed('ANTEX file', path, () => walk.add(path, basename(path)));
  }
  const tablePath = tables.at(0);
  const table = tablePath === undefined ? undefined : readTableFile(tablePath);
  return { files: walk.files, table, warnings: [...(table?.warnings ?? []), ...walk.warnings] };
}
