export * from './known-movements';
export * from './solve-window';
export * from './track';
export * from './views';
export * from './window-end';
