import { signal } from '@preact/signals';
import { below, type QueryValues, withQuery } from '../server/address';

export interface Route {
  segments: string[];
  query: URLSearchParams;
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function currentRoute(): Route {
  const [path, search] = location.hash.slice(1).split('?');
  const segments = path.split('/').filter(Boolean).map(decodeSegment);
  return { segments, query: new URLSearchParams(search) };
}

const route = signal(currentRoute());
addEventListener('hashchange', () => (route.value = currentRoute()));

export const useRoute = (): Route => route.value;

export const HOME = '#/';

export const networkLink = (name: string, ...segments: string[]): string =>
  below('#/networks', name, ...segments);

export function navigate(link: string): void {
  location.hash = link;
}

/** Keeps a page's choices in its address, so that a view can be bookmarked or sent to someone. */
export function setQuery(values: QueryValues): void {
  history.replaceState(null, '', withQuery(location.hash || HOME, values));
  route.value = currentRoute();
}
