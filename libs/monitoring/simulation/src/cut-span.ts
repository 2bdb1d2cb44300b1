import type { TimeSpan } from '@groundshift/geodesy';

/** Consecutive spans of one length; the last may be shorter. */
export function cutSpan({ start, end }: TimeSpan, lengthS: number): TimeSpan[] {
  return Array.from({ length: Math.ceil((end - start) / lengthS) }, (_, index) => ({
    start: start + index * lengthS,
    end: Math.min(start + (index + 1) * lengthS, end),
  }));
}
