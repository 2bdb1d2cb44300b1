export * from './file-system-error';
export * from './input-error';
export * from './warning';
export * from './wording';
