export * from './cells';
export { arrowPath, VelocityLegend } from './figures/velocity-symbols';
export { placeLabels } from './figures/labels';
export * from './movement';
export * from './palette';
export * from './report';
export * from './report-data';
export { Repeatability } from './sections/repeatability';
export * from './wording';
