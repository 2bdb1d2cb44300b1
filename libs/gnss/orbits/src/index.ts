export { isBeidouGeostationary } from './broadcast';
export { lacksAccuracyPrediction, screenEphemerides } from './ephemeris-choice';
export { frequencyNumbers, isGlonassOrbit } from './glonass';
export * from './orbit-codec';
export * from './orbit-data';
export * from './orbit-source';
export * from './orbit-spans';
export * from './packed-orbits';
export * from './satellite-state';
