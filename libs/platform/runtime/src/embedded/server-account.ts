import { chownSync, statSync } from 'node:fs';
import { dirname } from 'node:path';

/** PostgreSQL refuses to run as root, so root runs it as `nobody`. */
const NOBODY = 65_534;
const OTHERS_MAY_ENTER = 0o001;

/** Options for `spawn`. Empty for an ordinary user, who runs the server as themselves. */
export function serverAccount(): { uid?: number; gid?: number } {
  return process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
}

export function giveToServer(path: string): void {
  if (serverAccount().uid !== undefined) chownSync(path, NOBODY, NOBODY);
}

/** Whether the server's account may enter a folder, given by its real path, and all above it. */
export function serverCanEnter(folder: string): boolean {
  if (serverAccount().uid === undefined) return true;
  const { mode, uid } = statSync(folder);
  if (uid !== NOBODY && !(mode & OTHERS_MAY_ENTER)) return false;
  return folder === dirname(folder) || serverCanEnter(dirname(folder));
}
