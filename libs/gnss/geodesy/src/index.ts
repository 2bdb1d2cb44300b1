export * from './constants';
export * from './coordinates';
export * from './gps-time';
export * from './solid-tide';
export * from './troposphere';
