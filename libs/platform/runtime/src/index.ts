export { restoreBackup } from './backup/restore-backup';
export { writeBackup } from './backup/write-backup';
export * from './configuration';
export * from './database';
export type { DatabaseServer } from './embedded/embedded-postgres';
export * from './migrations';
export * from './package-root';
export * from './thread-pool';
export * from './software-version';
