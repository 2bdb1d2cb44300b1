import { signal } from '@preact/signals';

const STORAGE_NAME = 'groundshift-key';

export const apiKey = signal<string | null>(
  sessionStorage.getItem(STORAGE_NAME) ?? localStorage.getItem(STORAGE_NAME),
);

/** Unless it is remembered, the key is forgotten when the tab closes. */
export function signIn(key: string, remember: boolean): void {
  (remember ? localStorage : sessionStorage).setItem(STORAGE_NAME, key);
  apiKey.value = key;
}

export function signOut(): void {
  sessionStorage.removeItem(STORAGE_NAME);
  localStorage.removeItem(STORAGE_NAME);
  apiKey.value = null;
}
