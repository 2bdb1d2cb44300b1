export * from './constants';
export * from './kernels';
