const MOST_CHARACTERS = 40;

/** The start of some text of a file, made printable, for a message. */
export function quoted(text: string): string {
  const shown = text.slice(0, MOST_CHARACTERS).replace(/[^ -~]/g, '?');
  return `"${shown.trim()}${text.length > MOST_CHARACTERS ? '...' : ''}"`;
}
