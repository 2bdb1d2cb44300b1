export * from './observations';
export * from './signals';
