export * from './configuration';
export * from './database';
export type { DatabaseServer } from './embedded/embedded-postgres';
export * from './migrations';
export * from './package-root';
export * from './thread-pool';
