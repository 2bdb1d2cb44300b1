export * from './calibration';
export * from './find-calibration';
export * from './phase-centre';
