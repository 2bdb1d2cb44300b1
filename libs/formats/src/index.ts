export * from './input-item';
export { INPUT_LIMITS } from './limits';
export * from './read-input';
export { writeAntex } from './writers/antex-writer';
export { writeRinexNavigation } from './writers/navigation-writer';
export type { RinexVersion } from './writers/observation-layout';
export { RinexObservationWriter } from './writers/observation-writer';
export { writeSp3 } from './writers/sp3-writer';
