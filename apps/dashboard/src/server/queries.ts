import type { Page } from '@groundshift/contracts';
import {
  keepPreviousData,
  QueryClient,
  useInfiniteQuery,
  useMutation,
  useQuery,
  type UseInfiniteQueryResult,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/preact-query';
import { withQuery } from './address';
import { apiKey } from './key';
import { read, readAll, RequestError } from './request';

/** How often a page asks again: for work that is under way, for a state, and for the rest. */
export const REFRESH_MS = { working: 2000, state: 10_000, results: 60_000 };

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      staleTime: REFRESH_MS.working,
      refetchInterval: REFRESH_MS.results,
      // A site's own network reaches the server while the browser believes itself offline.
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && error instanceof RequestError && error.isPassing,
    },
    mutations: { networkMode: 'always' },
  },
});

// One key's answers must never be shown to the next.
apiKey.subscribe(() => queryClient.clear());

/** Reads again whatever is on the screen. */
export const refreshAll = (): Promise<void> => queryClient.invalidateQueries();

export interface ReadOptions<Data> {
  /** Default: `REFRESH_MS.results`. */
  refreshMs?: (data: Data | undefined) => number;
  /** Keeps the last answer on the screen while that of a changed path loads. */
  keepPrevious?: boolean;
  /** Default true. */
  enabled?: boolean;
}

function useRead<Data>(
  path: string,
  reader: (path: string, cancel: AbortSignal) => Promise<Data>,
  { refreshMs, keepPrevious, enabled }: ReadOptions<Data>,
): UseQueryResult<Data> {
  return useQuery<Data>({
    queryKey: [path],
    queryFn: ({ signal }) => reader(path, signal),
    refetchInterval: ({ state }) => refreshMs?.(state.data) ?? REFRESH_MS.results,
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    enabled,
  });
}

export function useResource<Data>(
  path: string,
  options: ReadOptions<Data> = {},
): UseQueryResult<Data> {
  return useRead(path, read<Data>, options);
}

/** Every item of a list, from all its pages. */
export function useList<Item>(
  path: string,
  options: ReadOptions<Item[]> = {},
): UseQueryResult<Item[]> {
  return useRead(path, readAll<Item>, options);
}

const PAGE_SIZE = 50;

/** The start of a list that may be endless; `fetchNextPage` lengthens it. */
export function useLongList<Item>(
  path: string,
  refreshMs = REFRESH_MS.results,
): UseInfiniteQueryResult<Item[]> {
  return useInfiniteQuery({
    queryKey: [path, 'pages'],
    queryFn: ({ pageParam, signal }) =>
      read<Page<Item>>(withQuery(path, { limit: PAGE_SIZE, cursor: pageParam }), signal),
    initialPageParam: '',
    refetchInterval: refreshMs,
    getNextPageParam: ({ next }) => next,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
  });
}

/** A change on the server. Whatever is on the screen is read again after it. */
export function useChange<Input = void>(
  change: (input: Input) => Promise<unknown>,
): UseMutationResult<unknown, Error, Input> {
  return useMutation({ mutationFn: change, onSuccess: () => void refreshAll() });
}
