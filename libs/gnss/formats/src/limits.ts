import { InputError } from '@groundshift/diagnostics';

export interface InputLimits {
  /** Of an input as it arrives. */
  fileBytes: number;
  /** Of everything that comes out of its containers, every layer counted. */
  expandedBytes: number;
  /** Expanded bytes for each byte read, beyond `freelyExpandedBytes`. */
  expansionRatio: number;
  freelyExpandedBytes: number;
  /** Containers inside one another. */
  nesting: number;
  /** Files in all the archives of one input. */
  members: number;
}

const MEBIBYTE = 2 ** 20;

/** A day of 1 Hz data from all systems is 1 to 2 GiB of RINEX, which compresses 4 to 20 times. */
export const INPUT_LIMITS: InputLimits = {
  fileBytes: 4096 * MEBIBYTE,
  expandedBytes: 16_384 * MEBIBYTE,
  expansionRatio: 200,
  freelyExpandedBytes: 32 * MEBIBYTE,
  nesting: 4,
  members: 10_000,
};

export const LIMIT_EXCEEDED = 'limit-exceeded';

/** What one input has used of its limits. Once one is passed, nothing more of it is read. */
export class InputBudget {
  private readBytes = 0;
  private expandedBytes = 0;
  private members = 0;

  constructor(private readonly limits: InputLimits) {}

  checkSize(bytes: number): void {
    if (bytes <= this.limits.fileBytes) return;
    throw refusal(`is larger than the limit of ${mebibytes(this.limits.fileBytes)}`, 'Split it');
  }

  checkNesting(depth: number): void {
    if (depth <= this.limits.nesting) return;
    throw refusal(`is packed more than the limit of ${this.limits.nesting} times`, 'Unpack it');
  }

  spendMember(): void {
    if (++this.members <= this.limits.members) return;
    throw refusal(`holds more than the limit of ${this.limits.members} files`, 'Unpack it');
  }

  spendRead(bytes: number): void {
    this.checkSize((this.readBytes += bytes));
  }

  spendExpanded(bytes: number): void {
    const { expandedBytes, expansionRatio, freelyExpandedBytes } = this.limits;
    this.expandedBytes += bytes;
    if (this.expandedBytes > expandedBytes) {
      throw refusal(`expands beyond the limit of ${mebibytes(expandedBytes)}`, 'Split it');
    }
    if (this.expandedBytes > Math.max(freelyExpandedBytes, expansionRatio * this.readBytes)) {
      const cause = `expands beyond the limit of ${expansionRatio} times its size, which no GNSS data does`;
      throw refusal(cause, 'Check what it holds');
    }
  }
}

function mebibytes(bytes: number): string {
  return `${Number((bytes / MEBIBYTE).toPrecision(5))} MiB`;
}

function refusal(cause: string, remedy: string): InputError {
  return new InputError(LIMIT_EXCEEDED, `The file ${cause}. ${remedy}.`);
}
