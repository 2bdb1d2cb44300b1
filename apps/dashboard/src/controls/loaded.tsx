import type { UseInfiniteQueryResult, UseQueryResult } from '@tanstack/preact-query';
import type { ComponentChildren, VNode } from 'preact';
import { RequestError } from '../server/request';
import { clockTime } from '../time';

export function Failure({ error, retry }: { error: Error; retry?: () => void }): VNode {
  const problem = error instanceof RequestError ? error.problem : undefined;
  const unmentioned = problem?.errors?.filter(({ message }) => !error.message.includes(message));
  return (
    <div class="notice critical" role="alert">
      <div>
        <p>{error.message}</p>
        {unmentioned?.map(({ field, message }) => (
          <p>
            <code>{field}</code>: {message}
          </p>
        ))}
        {problem?.trace_id && problem.status >= 500 && <p>Trace {problem.trace_id}</p>}
      </div>
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="nothing">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data> | UseInfiniteQueryResult<Data>;
  /** Shown in place of a list without items. */
  empty?: VNode;
  /** For data that does not go out of date. */
  quiet?: boolean;
  children: (data: Data) => ComponentChildren;
}

/** The loading, failed, out-of-date and empty states of anything that the server is asked for. */
export function Loaded<Data>({ query, empty, quiet, children }: LoadedProps<Data>): VNode {
  const { data, error } = query;
  if (data === undefined) {
    if (error) return <Failure error={error} retry={() => void query.refetch()} />;
    return (
      <p class="loading" role="status">
        Loading…
      </p>
    );
  }
  return (
    <>
      {error && !quiet && (
        <p class="notice warning out-of-date" role="alert">
          {error.message} What you see is from{' '}
          {clockTime(new Date(query.dataUpdatedAt).toISOString())}.
        </p>
      )}
      {empty && Array.isArray(data) && data.length === 0 ? empty : children(data)}
      {'hasNextPage' in query && query.hasNextPage && (
        <button
          class="more"
          disabled={query.isFetchingNextPage}
          onClick={() => void query.fetchNextPage()}
        >
          Show more
        </button>
      )}
    </>
  );
}
