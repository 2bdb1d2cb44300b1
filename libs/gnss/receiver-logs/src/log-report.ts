import { placed, type Warning } from '@groundshift/diagnostics';

/** A serial line loses a frame now and then. Beyond this share, the loss counts as data left out. */
const TOLERATED_LOSS = 0.01;

export interface LogCounts {
  /** Frames whose checksum was right. */
  frames: number;
  /** NMEA, noise and damaged frames. */
  skippedBytes: number;
  badChecksums: number;
  /** Frames that were dropped because nothing told their week. */
  undatedFrames: number;
  /** By name: `RTCM 1077`, `UBX RXM-RAWX`. */
  messages: Map<string, number>;
}

interface Remark {
  code: string;
  count: number;
  offset: number;
  leftOut: boolean;
}

function listed(counts: Map<string, number>): string {
  return [...counts].map(([name, count]) => `${name} (${count})`).join(', ');
}

function increment(counts: Map<string, number>, name: string): void {
  counts.set(name, (counts.get(name) ?? 0) + 1);
}

/** Counts what a log holds and what was wrong with it, in memory that does not grow with the log. */
export class LogReport {
  readonly counts: LogCounts = {
    frames: 0,
    skippedBytes: 0,
    badChecksums: 0,
    undatedFrames: 0,
    messages: new Map(),
  };
  /** Of the frame in hand, which remarks are about. */
  offset = 0;
  private firstBadOffset?: number;
  private readonly remarks = new Map<string, Remark>();
  private readonly unused = new Map<string, number>();

  countFrame(name: string): void {
    this.counts.frames++;
    increment(this.counts.messages, name);
  }

  countBadChecksum(offset: number): void {
    this.counts.badChecksums++;
    this.firstBadOffset ??= offset;
  }

  /** A sound message or signal that solutions have no use for. */
  skipUnused(name: string): void {
    increment(this.unused, name);
  }

  /** Something was assumed or is suspect. The same message is counted, not repeated. */
  warn(code: string, message: string, leftOut = false): void {
    const remark = this.remarks.get(message) ?? { code, count: 0, offset: this.offset, leftOut };
    remark.count++;
    this.remarks.set(message, remark);
  }

  /** Data that should have been read was not. */
  leaveOut(code: string, message: string): void {
    this.warn(code, message, true);
  }

  warnings(file?: string): Warning[] {
    const { frames, skippedBytes, badChecksums } = this.counts;
    const warnings: Warning[] = [];
    const add = (code: string, text: string, offset?: number, leftOut = false): void => {
      const message = placed(text, { file, offset });
      warnings.push({ code, message, ...(file && { file }), ...(leftOut && { leftOut }) });
    };
    for (const [message, { code, count, offset, leftOut }] of this.remarks)
      add(code, count === 1 ? message : `${message} This happens ${count} times.`, offset, leftOut);
    if (badChecksums > 0) {
      const text = `Frames with a wrong checksum were skipped: ${badChecksums}, beside ${frames} sound ones.`;
      add('bad-checksum', text, this.firstBadOffset, badChecksums > TOLERATED_LOSS * frames);
    }
    if (skippedBytes > 0)
      add(
        'skipped-bytes',
        `Bytes outside frames, such as NMEA or noise, were skipped: ${skippedBytes}.`,
      );
    if (this.unused.size > 0)
      add('unused-records', `Skipped, as solutions do not use them: ${listed(this.unused)}.`);
    return warnings;
  }
}
