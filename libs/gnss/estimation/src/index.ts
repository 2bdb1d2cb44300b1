export * from './cholesky';
export * from './gaussian';
export * from './integer-evidence';
export * from './integer-fixing';
export * from './median';
