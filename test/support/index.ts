export * from './api-client';
export * from './child-process';
export * from './command';
export * from './csv';
export * from './cutting-relay';
export * from './prerequisites';
export * from './server';
export * from './simulated-folder';
