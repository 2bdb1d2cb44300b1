export * from './constants';
export * from './coordinates';
export * from './gps-time';
