export * from './epoch-positions';
export * from './movement';
export * from './solution';
