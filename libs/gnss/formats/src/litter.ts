/** What operating systems and editors leave behind. */
export function isLitter(entry: string): boolean {
  return /^(\.|~\$|__MACOSX$|Thumbs\.db$|desktop\.ini$)/i.test(entry);
}
