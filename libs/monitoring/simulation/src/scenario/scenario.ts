import { z } from 'zod';
import { InputError } from '@groundshift/diagnostics';
import { DAY_S, parseGpsTime } from '@groundshift/geodesy';
import { frequencyHz, SOLVED_SYSTEMS, type SolvedSystem } from '@groundshift/observations';
import { ANTENNA_MODELS } from '../site/antenna';

const IONOSPHERE_LEVELS = ['none', 'quiet', 'active', 'severe'] as const;

const within = (limit: number): z.ZodNumber => z.number().min(-limit).max(limit);
const ecefM = z.tuple([z.number(), z.number(), z.number()]);
/** The atmosphere's waves lie in a plane, which serves a region and no more. */
const offsetM = z.tuple([within(1e6), within(1e6), within(5000)]);
const enuMm = z.tuple([within(1e6), within(1e6), within(1e6)]);
const amount = z.number().min(0);
/** Days since the scenario's start, with any fraction: 0 is the first midnight. */
const day = z.number();
const stationId = z.string().regex(/^\w[\w.-]{0,59}$/, 'use letters, digits, "_", "." and "-"');

function signalsOf(system: SolvedSystem): z.ZodOptional<z.ZodArray<z.ZodString>> {
  const exists = (code: string): boolean =>
    /^\d[A-Z]$/.test(code) && frequencyHz(system, code, 0) !== undefined;
  return z.array(z.string().refine(exists, 'not a RINEX 3 signal of this system')).optional();
}

const signals = z.strictObject({
  G: signalsOf('G'),
  R: signalsOf('R'),
  E: signalsOf('E'),
  C: signalsOf('C'),
  J: signalsOf('J'),
});

const intervalS = z
  .int()
  .min(1)
  .max(60)
  .refine((seconds) => DAY_S % seconds === 0, 'must divide a day evenly');

const clock = z.strictObject({
  /** Where the receiver's 1 ms corrections show. */
  jumps: z.enum(['none', 'code', 'code-and-phase', 'tag']).default('none'),
  /** The greatest rate error. Default: 0.2 with jumps, else 0.002. */
  driftPpm: amount.max(1).optional(),
  /** -0.002 gives tags that end in .998. */
  tagOffsetS: within(0.05).default(0),
});

const antenna = z.strictObject({
  fromDay: day.default(0),
  model: z.enum(ANTENNA_MODELS).default('ideal'),
  heightM: amount.max(100).default(0),
});

const station = z
  .strictObject({
    id: stationId,
    role: z.enum(['reference', 'monitor']),
    /** East and north of the site, and ellipsoidal height above it. */
    offsetM: offsetM.optional(),
    ecefM: ecefM.optional(),
    /** Default: true for references, else the scenario's `dualFrequencyMonitors`. */
    dualFrequency: z.boolean().optional(),
    signals: signals.optional(),
    intervalS: intervalS.optional(),
    /** 1 puts 15 s epochs at :01, :16, :31 and :46. */
    gridOffsetS: z.int().min(0).max(59).default(0),
    clock: clock.prefault({}),
    /** For each step of GLONASS's frequency number. Default: drawn, as for receivers of unlike makes. */
    glonassPhaseBiasMm: within(200).optional(),
    glonassCodeBiasM: within(10).optional(),
    velocityMmPerYear: enuMm.default([0, 0, 0]),
    steps: z.array(z.strictObject({ day, enuMm })).default([]),
    /** The first entry holds from the beginning. */
    antennas: z.array(antenna).min(1).prefault([{}]),
    /** File headers keep the first antenna, so that only the station table knows of changes. */
    staleHeader: z.boolean().default(false),
    blankInTable: z.boolean().default(false),
    tableErrorMm: enuMm.default([0, 0, 0]),
  })
  .refine(
    ({ offsetM, ecefM }) => (offsetM === undefined) !== (ecefM === undefined),
    'give either offsetM or ecefM',
  )
  .refine(
    ({ ecefM }) => !ecefM || Math.abs(Math.hypot(...ecefM) - 6_370_000) < 20_000,
    'ecefM is not on the Earth',
  );

const outage = z.strictObject({
  /** Default: every station. */
  station: stationId.optional(),
  /** Default: every satellite. */
  satellite: z
    .string()
    .regex(/^[GRECJ]\d\d$/, 'write it like G07')
    .optional(),
  day,
  hours: z.number().positive().default(24),
});

const fields = z.strictObject({
  seed: z.int32().default(1),
  start: z.iso
    .date('give a date like 2013-04-01')
    .refine((date) => (parseGpsTime(date) ?? 0) >= 0, 'lies before GPS time began')
    .default('2013-04-01'),
  days: z.int().min(1).max(7305).default(1),
  intervalS: intervalS.default(30),
  systems: z.array(z.enum(SOLVED_SYSTEMS)).min(1).default(['G']),
  signals: signals.default({}),
  dualFrequencyMonitors: z.boolean().default(false),
  elevationMaskDeg: z.number().min(3).max(60).default(7),
  /** What `offsetM` counts from. */
  site: z
    .strictObject({
      latitudeDeg: within(89),
      longitudeDeg: z.number().min(-180).max(360),
      heightM: z.number().min(-500).max(6000).default(0),
    })
    .default({ latitudeDeg: 22.7, longitudeDeg: 113.55, heightM: 5 }),
  ionosphere: z
    .strictObject({
      level: z.enum(IONOSPHERE_LEVELS).default('active'),
      scale: amount.max(10).default(1),
    })
    .prefault({}),
  troposphere: z
    .strictObject({
      /** Scales the day-to-day departures of pressure, temperature and humidity from the climate. */
      weather: amount.max(3).default(1),
      /** Scales the wet delay's structure from place to place. */
      turbulence: amount.max(10).default(1),
    })
    .prefault({}),
  noise: z
    .strictObject({
      phaseMm: amount.default(1.2),
      codeM: amount.default(0.2),
      phaseMultipathMm: amount.default(2.5),
      codeMultipathM: amount.default(0.3),
    })
    .prefault({}),
  faults: z
    .strictObject({
      /** For each satellite, in 24 hours of tracking. */
      slipsPerDay: amount.max(200).default(1),
      unflaggedShare: amount.max(1).default(0.3),
      /** For each station; a gap lasts 1 to 10 minutes. */
      gapsPerDay: amount.max(48).default(0.5),
    })
    .prefault({}),
  solidEarthTide: z.boolean().default(true),
  /** The 3D RMS error of broadcast orbits. */
  broadcastErrorM: amount.max(100).default(0),
  outages: z.array(outage).default([]),
  stations: z.array(station).min(1),
});

const scenarioSchema = fields.superRefine(({ stations, outages }, context) => {
  const complain = (message: string, ...path: (string | number)[]): void =>
    context.addIssue({ code: 'custom', message, path });
  const seen = new Set<string>();
  for (const [index, { id }] of stations.entries()) {
    if (seen.has(id.toUpperCase())) complain(`${id} occurs twice`, 'stations', index, 'id');
    seen.add(id.toUpperCase());
  }
  for (const [index, { station }] of outages.entries()) {
    if (station !== undefined && !stations.some(({ id }) => id === station)) {
      complain(`there is no station ${station}`, 'outages', index, 'station');
    }
  }
});

/** A scenario as people write it, with any default left out. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
export type StationInput = z.input<typeof station>;
export type Scenario = z.output<typeof scenarioSchema>;
export type StationScenario = z.output<typeof station>;

/** Checks a description and fills in its defaults. `file` names its source in errors. */
export function parseScenario(description: unknown, file?: string): Scenario {
  const result = scenarioSchema.safeParse(description);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) =>
    path.length === 0 ? message : `${z.core.toDotPath(path)}: ${message}`,
  );
  throw new InputError('bad-scenario', `the scenario is not valid: ${faults.join('; ')}`, { file });
}
