import { writeSync } from 'node:fs';

const STANDARD_ERROR = 2;
const FULL_PIPE_PAUSE_MS = 10;
/** A reader of the log that is only slow gets about a second. One that is frozen must not freeze us. */
const MOST_PAUSES = 100;

let lostLines = 0;
/** Since the last line that was written. */
let unreported = 0;

function writeAll(text: string, mostPauses: number): void {
  let rest = Buffer.from(text);
  for (let pauses = 0; rest.length > 0;) {
    try {
      rest = rest.subarray(writeSync(STANDARD_ERROR, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN' || pauses++ >= mostPauses) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_PAUSE_MS);
    }
  }
}

/**
 * Unbuffered, so that the last lines before a crash are not lost. A line that cannot be written is
 * counted, and the count is logged once there is room again.
 */
export function writeLogLine(line: string): void {
  try {
    if (unreported > 0) {
      const msg = `${unreported} lines of the log were lost, because it could not be written`;
      // The line before may have been cut short.
      writeAll(`\n${JSON.stringify({ level: 'error', time: new Date(), name: 'log', msg })}\n`, 0);
      unreported = 0;
    }
    writeAll(line, MOST_PAUSES);
  } catch {
    lostLines++;
    unreported++;
  }
}

export function lostLogLines(): number {
  return lostLines;
}
