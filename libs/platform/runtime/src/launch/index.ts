// What a process needs before it loads anything else.
export * from './cached-script';
export * from './user-cache';
export { tuneV8 } from './v8-settings';
