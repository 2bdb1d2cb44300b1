import { z } from 'zod';
import { ALARM_LEVELS } from '@groundshift/alarms';
import {
  MOTION_STATES,
  motionSummarySchema,
  rateChangeSchema,
  stepSchema,
} from '@groundshift/time-series';
import { changeSchema } from './audit.contract';
import {
  enuSchema,
  gpsTimeInputSchema,
  gpsTimeSchema,
  instantSchema,
  lineSchema,
  modeSchema,
} from './field.contract';
import { stationDetailFields } from './site.contract';
import { solutionSchema } from './solution.contract';

const stationRoleSchema = z.enum(['reference', 'monitor']);
const optionalNumber = z.number().nullish();

const stationRowSchema = z.strictObject({
  id: lineSchema(64),
  role: stationRoleSchema,
  x: optionalNumber,
  y: optionalNumber,
  z: optionalNumber,
  latitude: optionalNumber,
  longitude: optionalNumber,
  height: optionalNumber,
  antenna: lineSchema(40).nullish(),
  antenna_serial: lineSchema(40).nullish(),
  antenna_height: optionalNumber,
  valid_from: lineSchema(40).nullish(),
});
export type StationRow = z.infer<typeof stationRowSchema>;

export const stationRowsSchema = z.array(stationRowSchema);

export const stationTableSchema = z
  .union([stationRowsSchema, z.strictObject({ stations: stationRowsSchema })])
  .describe('The rows of stations.csv. Repeat an id with another `valid_from` for history.');

export const changeStationSchema = stationRowSchema
  .pick({ role: true, x: true, y: true, z: true, latitude: true, longitude: true, height: true })
  .partial()
  .extend({
    id: lineSchema(64).optional().describe('Renames it. Files with its former id still find it.'),
    antenna_history: z
      .array(
        stationRowSchema.pick({
          antenna: true,
          antenna_serial: true,
          antenna_height: true,
          valid_from: true,
        }),
      )
      .optional(),
    ...z.object(stationDetailFields).partial().shape,
  })
  .describe('Give all three coordinates of one kind, or null for them to be estimated.');
export type ChangeStation = z.infer<typeof changeStationSchema>;

export const dryRunQuerySchema = z.object({
  dry_run: z
    .stringbool()
    .default(false)
    .describe('Answers what the change would do, and changes nothing.'),
});
export type DryRunQuery = z.output<typeof dryRunQuerySchema>;

export const tableChangeFields = {
  dry_run: z.boolean(),
  changes: z.array(changeSchema).describe('To stations.'),
};

export const retiredStationSchema = z
  .object({
    id: z.string(),
    retired_at: instantSchema,
    rows: stationRowsSchema.describe(
      'Its rows of the station table. Listing them again brings it back.',
    ),
  })
  .meta({ id: 'RetiredStation' });
export type RetiredStationView = z.infer<typeof retiredStationSchema>;

export const zeroDateSchema = z.strictObject({
  zero_date: gpsTimeInputSchema
    .nullable()
    .describe(
      'Offsets count from the first day of solutions from then on. With null, as for a new series.',
    ),
});
export type ZeroDate = z.output<typeof zeroDateSchema>;

export const stationsQuerySchema = z.strictObject({
  format: z
    .enum(['json', 'csv', 'geojson'])
    .default('json')
    .describe('`csv` is the station table.'),
});
export type StationsQuery = z.output<typeof stationsQuerySchema>;

export const velocitySchema = z
  .object({
    mode: modeSchema,
    method: z.string(),
    velocity_mm_per_year: enuSchema,
    uncertainty_mm_per_year: enuSchema,
    first: gpsTimeSchema.nullable().describe('The middle of the first session that it rests on.'),
    last_step: stepSchema.nullable().describe('The latest detected step.'),
    rate_change: rateChangeSchema.nullable(),
  })
  .meta({ id: 'Velocity' });
export type VelocityView = z.infer<typeof velocitySchema>;

export const motionSchema = motionSummarySchema.extend({ mode: modeSchema }).meta({ id: 'Motion' });

const interpolationFields = {
  weights: z.record(z.string(), z.number()).nullable().describe('α by reference.'),
  alpha_squares: z.number().nullable(),
  noise_factor: z.number().nullable(),
  inside: z.boolean().nullable(),
};

export const stationSchema = z
  .object({
    id: z.string(),
    role: stationRoleSchema,
    ...stationDetailFields,
    has_own_axis: z.boolean(),
    x: z.number().nullable(),
    y: z.number().nullable(),
    z: z.number().nullable(),
    latitude: z.number().nullable(),
    longitude: z.number().nullable(),
    height: z.number().nullable(),
    position_source: z
      .enum(['table', 'estimated'])
      .nullable()
      .describe('`estimated`: blank in the table, and found from the data.'),
    antenna_history: z.array(
      z.object({
        valid_from: gpsTimeSchema.nullable(),
        antenna: z.string().nullable(),
        antenna_serial: z.string().nullable(),
        antenna_height: z.number().nullable(),
      }),
    ),
    former_ids: z.array(z.string()),
    zero_date: gpsTimeSchema
      .nullable()
      .describe('From when its offsets count, if a user has said so.'),
    ...interpolationFields,
    latest: solutionSchema
      .nullable()
      .describe('Of its last session: fixed before float, then `corrected`, `dual`, `direct`.'),
    velocity: velocitySchema.nullable(),
    motion: motionSchema.nullable().describe('The gist of its analysis.'),
    state: z.enum(MOTION_STATES).describe('`still` only if the latest session shows it.'),
    unjudged_because: z.string().nullable().describe('Why it is not known how it moves now.'),
    alarm_level: z.enum(ALARM_LEVELS).nullable().describe('The highest of its active alarms.'),
  })
  .meta({ id: 'Station' });
export type StationView = z.infer<typeof stationSchema>;

const measured = z.number().nullable();

const featureSchema = z.object({
  type: z.literal('Feature'),
  id: z.string(),
  geometry: z
    .object({
      type: z.literal('Point'),
      coordinates: z.array(z.number()).describe('Longitude, latitude and ellipsoidal height.'),
    })
    .nullable(),
  properties: z.object({
    ...stationSchema.pick({
      id: true,
      role: true,
      description: true,
      group: true,
      state: true,
      alarm_level: true,
    }).shape,
    time: gpsTimeSchema.nullable().describe('The end of its last session.'),
    east_mm: measured.describe('The displacement from its first solutions.'),
    north_mm: measured,
    up_mm: measured,
    axis: z.string().nullable(),
    along_mm: measured,
    across_mm: measured,
    rate_east_mm_per_day: measured.describe('The recent rate.'),
    rate_north_mm_per_day: measured,
    rate_up_mm_per_day: measured,
    accelerating: z.boolean(),
  }),
});

export const stationFeaturesSchema = z.object({
  type: z.literal('FeatureCollection'),
  features: z.array(featureSchema),
});
export type StationFeatures = z.infer<typeof stationFeaturesSchema>;

const usedAntennaSchema = z.object({
  from: gpsTimeSchema,
  type: z.string().nullable(),
  serial_number: z.string().nullable(),
  azimuth_deg: z.number().describe('Of its north mark.'),
  calibration: z
    .object({
      type: z.string(),
      serial_number: z.string().nullable().describe('Null for the mean of a type.'),
      file: z.string().nullable(),
    })
    .nullable()
    .describe('The ANTEX record that was applied.'),
});
export type UsedAntenna = z.infer<typeof usedAntennaSchema>;

export const stationStatisticsSchema = z
  .object({
    id: z.string(),
    role: stationRoleSchema,
    ...interpolationFields,
    wrms_mm: z.partialRecord(modeSchema, enuSchema.extend({ position: z.number() })),
    improvement: z.number().nullable().describe('1 − corrected/direct, of the 3D WRMS.'),
    antennas: z.array(usedAntennaSchema).describe('Those of its last session. None for a pair.'),
  })
  .meta({ id: 'StationStatistics', description: 'A station of summary.json.' });
export type StationStatistics = z.infer<typeof stationStatisticsSchema>;

export const createPairSchema = z.strictObject({ first: lineSchema(64), second: lineSchema(64) });
export type CreatePair = z.infer<typeof createPairSchema>;

export const pairSchema = z
  .object({ first: z.string(), second: z.string() })
  .meta({ id: 'Pair', description: 'The baseline from `first` to `second`.' });
export type PairView = z.infer<typeof pairSchema>;
