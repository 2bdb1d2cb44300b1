export * from './handler';
export type { Commit, Job } from './job';
export { Platform } from './platform';
export { Repeating } from './repeating';
export * from './services';
export * from './task-kinds';
