export * from './command';
export * from './prerequisites';
