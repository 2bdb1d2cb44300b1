export * from './orbit-data';
