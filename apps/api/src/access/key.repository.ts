export type { StoredKey } from '@groundshift/store';
