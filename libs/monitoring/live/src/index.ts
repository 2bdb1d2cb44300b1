export * from './known-movements';
export * from './unpack-window';
export * from './trail';
export * from './views';
export * from './window-end';
