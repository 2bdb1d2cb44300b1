export * from './input-item';
export { INPUT_LIMITS } from './limits';
export * from './read-input';
