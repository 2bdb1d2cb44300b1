export * from './input-error';
export * from './warning';
