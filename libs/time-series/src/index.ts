export * from './analysis';
export * from './repeatability';
export * from './series';
