/** A file in an archive. Its content must be read, or left, before the next member is asked for. */
export interface ArchiveMember {
  /** For messages only: it never becomes a path. */
  name: string;
  content: AsyncIterable<Uint8Array>;
}

const MAX_NAME_LENGTH = 200;

/** A member's name without control characters, and without steps that would lead out of a folder. */
export function memberName(stored: string): string {
  const steps = stored.replace(/\p{Cc}/gu, '?').split(/[\\/]/);
  const name = steps.filter((step) => !['', '.', '..'].includes(step)).join('/');
  return name.slice(-MAX_NAME_LENGTH) || 'unnamed';
}
