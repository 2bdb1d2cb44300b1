export * from './input-item';
