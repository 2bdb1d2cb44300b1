export { alignAntennaType, antennaModel } from './antenna-type';
export * from './calibration';
export * from './find-calibration';
export * from './packed-calibration';
export * from './phase-centre';
