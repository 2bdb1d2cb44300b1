export { isBeidouGeostationary } from './broadcast';
export { screenEphemerides } from './ephemeris-choice';
export * from './orbit-codec';
export * from './orbit-data';
export * from './orbit-source';
export * from './orbit-spans';
export * from './packed-orbits';
export * from './satellite-state';
