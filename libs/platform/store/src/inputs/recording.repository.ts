import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import type { RecordingIdentity } from '@groundshift/stations';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';
import type { Prisma, Recording as RecordingRow } from '../generated/client';

export interface Recording extends RecordingIdentity {
  id: string;
  /** Absent for a stream. */
  fileId?: string;
  kind: string;
  format: string;
  dualFrequency: boolean;
  simulated?: boolean;
  /** Its first and last epoch. Absent unless it has observations. */
  first?: GpsTime;
  last?: GpsTime;
  stationId?: number;
}

const SAVE =
  command(`INSERT INTO recordings AS old (id, network_id, file_id, name, kind, format, marker_name,
         position, dual_frequency, first_time, last_time, station_id, receiver_serial, simulated)
       SELECT id, $1::uuid, "fileId", name, kind, format, "markerName", position, "dualFrequency",
         first, last, "stationId", "receiverSerial", COALESCE(simulated, false)
       FROM jsonb_to_recordset($2::jsonb) AS r(id uuid, "fileId" uuid, name text, kind text,
         format text, "markerName" text, position jsonb, "dualFrequency" boolean, first float8,
         last float8, "stationId" int, "receiverSerial" text, simulated boolean)
       ON CONFLICT (id) DO UPDATE SET first_time = LEAST(old.first_time, excluded.first_time),
         last_time = GREATEST(old.last_time, excluded.last_time),
         position = COALESCE(excluded.position, old.position),
         receiver_serial = COALESCE(excluded.receiver_serial, old.receiver_serial),
         simulated = old.simulated OR excluded.simulated,
         dual_frequency = old.dual_frequency OR excluded.dual_frequency`);

const OBSERVED_DAYS = query<{ day: GpsTime }>(
  `SELECT DISTINCT n * $2::float8 AS day FROM recordings,
         generate_series(floor(first_time / $2::float8)::int,
           floor(GREATEST(first_time, last_time - 1) / $2::float8)::int) n
       WHERE network_id = $1::uuid AND station_id IS NOT NULL ORDER BY day`,
  { day: 'number' },
);

const ASSIGN =
  command(`WITH change AS (SELECT * FROM jsonb_to_recordset($1::jsonb) AS c(id uuid, "stationId" int)),
       moved AS (UPDATE recordings r SET station_id = c."stationId" FROM change c WHERE r.id = c.id)
       UPDATE epoch_blocks b SET station_id = c."stationId" FROM change c WHERE b.recording_id = c.id`);

export function toRecording(row: RecordingRow): Recording {
  return {
    id: row.id,
    fileId: row.fileId ?? undefined,
    name: row.name,
    kind: row.kind,
    format: row.format,
    markerName: row.markerName ?? undefined,
    position: fromJson<Recording['position']>(row.position) ?? undefined,
    receiverSerial: row.receiverSerial ?? undefined,
    dualFrequency: row.dualFrequency,
    simulated: row.simulated,
    first: row.firstTime ?? undefined,
    last: row.lastTime ?? undefined,
    stationId: row.stationId ?? undefined,
  };
}

export class RecordingRepository extends Repository {
  /** A recording that exists already is extended. A stream's does, after its first piece. */
  async save(networkId: string, recordings: Recording[]): Promise<void> {
    await this.sql.run(SAVE, [networkId, toJson(recordings)]);
  }

  /** A page of those that have observations, by id. */
  observed(
    networkId: string,
    { after, most }: { after?: string; most: number },
  ): Promise<Recording[]> {
    const where = { networkId, firstTime: { not: null }, id: after ? { gt: after } : undefined };
    return this.select({ where, orderBy: { id: 'asc' }, take: most });
  }

  find(ids: string[]): Promise<Recording[]> {
    return this.select({ where: { id: { in: ids } } });
  }

  /** The days on which any station has data, ascending. A file's closing epoch at midnight does not count. */
  async observedDays(networkId: string): Promise<GpsTime[]> {
    const rows = await this.sql.rows(OBSERVED_DAYS, [networkId, DAY_S]);
    return rows.map(({ day }) => day);
  }

  /** Some of the simulated recordings that are in use, or of the real ones. */
  inUse(
    networkId: string,
    { simulated, most }: { simulated: boolean; most: number },
  ): Promise<Recording[]> {
    return this.select({ where: { networkId, simulated, stationId: { not: null } }, take: most });
  }

  ofFile(fileId: string): Promise<Recording[]> {
    return this.select({ where: { fileId } });
  }

  /** Moves recordings and their blocks to other stations, or to none. */
  async assign(changes: { id: string; stationId?: number }[]): Promise<void> {
    await this.sql.run(ASSIGN, [toJson(changes)]);
  }

  /** Deletes all that was read from a file, and its warnings. The original stays. */
  async forgetFile(fileId: string): Promise<void> {
    const ofFile = { where: { fileId } };
    await this.prisma.recording.deleteMany(ofFile);
    await this.prisma.orbitDay.deleteMany(ofFile);
    await this.prisma.calibration.deleteMany(ofFile);
    await this.prisma.warning.deleteMany(ofFile);
  }

  private async select(
    selection: Pick<Prisma.RecordingFindManyArgs, 'where' | 'orderBy' | 'take'>,
  ): Promise<Recording[]> {
    return (await this.prisma.recording.findMany(selection)).map(toRecording);
  }
}
