import { formatGpsTime, parseGpsTime, type TimeSpan } from '@groundshift/geodesy';
import { setQuery, useRoute } from '../shell/route';

/** The smallest span of whole sessions that holds the given one. */
function wholeSessions({ start, end }: TimeSpan, sessionS: number): TimeSpan {
  const first = Math.floor(start / sessionS) * sessionS;
  return { start: first, end: Math.max(Math.ceil(end / sessionS) * sessionS, first + sessionS) };
}

export function spanQuery(span: TimeSpan | undefined): { from?: string; to?: string } {
  return { from: span && formatGpsTime(span.start), to: span && formatGpsTime(span.end) };
}

/** The span that the user has zoomed to, which is kept in the page's address. */
export function useZoom(sessionS: number): [TimeSpan | undefined, (span?: TimeSpan) => void] {
  const { query } = useRoute();
  const [start, end] = ['from', 'to'].map((name) => parseGpsTime(query.get(name) ?? ''));
  const isSet = start !== undefined && end !== undefined && start < end;
  return [
    isSet ? { start, end } : undefined,
    (span) => setQuery(spanQuery(span && wholeSessions(span, sessionS))),
  ];
}
