/** Marini's continued fraction, and its value in the zenith. */
export class Mapping {
  a: f64 = 0;
  b: f64 = 0;
  c: f64 = 0;
  zenith: f64 = 0;
}

export class Troposphere {
  zenithLapse: f64 = 0;
  zenithWetM: f64 = 0;
  hydrostaticM: f64 = 0;
  heightKm: f64 = 0;
  hydrostatic!: Mapping;
  wet!: Mapping;
  perKilometre!: Mapping;
}

/** Scaled to 1 in the zenith. */
export function mapped(mapping: Mapping, sinElevation: f64): f64 {
  const inner = sinElevation * (sinElevation + mapping.c) + mapping.b;
  return (mapping.zenith * inner) / (sinElevation * inner + mapping.a * (sinElevation + mapping.c));
}

export function slantDelayM(air: Troposphere, sinElevation: f64): f64 {
  const forHeight = (1 / sinElevation - mapped(air.perKilometre, sinElevation)) * air.heightKm;
  return (
    air.hydrostaticM * (mapped(air.hydrostatic, sinElevation) + forHeight) +
    air.zenithWetM * mapped(air.wet, sinElevation)
  );
}
