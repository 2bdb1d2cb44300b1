export * from './input-item';
export * from './read-input';
export { systemName } from './satellite-names';
export { writeAntex } from './writers/antex-writer';
export { writeRinexNavigation } from './writers/navigation-writer';
export type { RinexVersion } from './writers/observation-layout';
export { RinexObservationWriter } from './writers/observation-writer';
export { writeSp3 } from './writers/sp3-writer';
export { firstTime, inTimeOrder, lastTime } from './piece-order';
