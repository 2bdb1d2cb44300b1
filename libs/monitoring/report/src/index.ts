export * from './report';
export * from './report-data';
