import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { type Awaited, type LiveView, WINDOW_BLOCK_S } from '@groundshift/live';
import type { EpochBlock, SamplingGrid } from '@groundshift/observations';
import { Repository } from '../connection/repository';
import { insertRows } from '../connection/sql';
import { command, insertion, query } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';

/** Up to an hour of a stream at the solver's rate. */
export interface WindowBlock extends Pick<EpochBlock, 'header' | 'first' | 'last' | 'bytes'> {
  id: string;
}

/** A trailing window whose residual product has been built. */
export interface BuiltWindow {
  span: TimeSpan;
  /** The last epoch of the window before it. Absent for the first. */
  after?: GpsTime;
  /** The only epochs that it uses. Default: all. */
  grid?: SamplingGrid;
  /** The longest time between two epochs of a reference. */
  referenceIntervalS: number;
}

export interface WindowState {
  built?: BuiltWindow;
  awaited?: Awaited;
}

const ADD_BLOCKS = insertion('window_blocks', [
  'id',
  'station_id',
  'first_time',
  'last_time',
  'header',
  'bytes',
]);

const BLOCKS = query<Omit<WindowBlock, 'id'> & { stationId: number }>(
  `SELECT station_id AS "stationId", header, first_time AS first, last_time AS last, bytes
   FROM window_blocks WHERE station_id = ANY($1::int[])
     AND first_time >= $2::float8 - ${WINDOW_BLOCK_S} AND last_time >= $2 AND first_time < $3
   ORDER BY first_time, id`,
  { stationId: 'number', header: 'json', first: 'number', last: 'number', bytes: 'bytes' },
  'window-blocks',
);

const WITH_PRODUCT = query<{ state: WindowState; bytes: Buffer | null }>(
  'SELECT state, bytes FROM live_windows WHERE network_id = $1::uuid AND view = $2',
  { state: 'json', bytes: 'bytes' },
);

const SAVE = command(`
  INSERT INTO live_windows AS old (network_id, view, state, bytes) VALUES ($1::uuid, $2, $3::jsonb, $4)
  ON CONFLICT (network_id, view) DO UPDATE
    SET state = excluded.state, bytes = COALESCE(excluded.bytes, old.bytes)`);

const END_WAIT = command(`UPDATE tasks SET due_at = statement_timestamp()
  WHERE network_id = $1::uuid AND kind = 'live-window' AND due_at > statement_timestamp()`);

/** The trailing windows of a network's streams. Write under the network's lock. */
export class WindowRepository extends Repository {
  /** Each takes the place of the one with its id. */
  async saveBlocks(blocks: (WindowBlock & { stationId: number })[]): Promise<void> {
    await this.prisma.windowBlock.deleteMany({ where: { id: { in: blocks.map(({ id }) => id) } } });
    await insertRows(
      this.sql,
      ADD_BLOCKS,
      blocks.map((one) => [
        one.id,
        one.stationId,
        one.first,
        one.last,
        toJson(one.header),
        one.bytes,
      ]),
    );
  }

  /** Those that reach into a span, in order of time. */
  blocksIn(
    stationIds: number[],
    { start, end }: TimeSpan,
  ): Promise<(Omit<WindowBlock, 'id'> & { stationId: number })[]> {
    return this.sql.rows(BLOCKS, [stationIds, start, end]);
  }

  /** Where the stations' data goes on after a moment, which is later than that only after a gap. */
  async resumption(stationIds: number[], after: GpsTime): Promise<GpsTime> {
    const { _min } = await this.prisma.windowBlock.aggregate({
      where: {
        stationId: { in: stationIds },
        firstTime: { gte: after - WINDOW_BLOCK_S },
        lastTime: { gt: after },
      },
      _min: { firstTime: true },
    });
    return Math.max(after, _min.firstTime ?? after);
  }

  async dropBlocksBefore(stationId: number, time: GpsTime): Promise<void> {
    await this.prisma.windowBlock.deleteMany({
      where: { stationId, firstTime: { lt: time - WINDOW_BLOCK_S } },
    });
  }

  /** Lets a window that waits for a late reference look again. */
  async endWait(networkId: string): Promise<void> {
    await this.sql.run(END_WAIT, [networkId]);
  }

  async states(networkId: string): Promise<Record<LiveView, WindowState>> {
    const rows = await this.prisma.liveWindow.findMany({
      where: { networkId },
      select: { view: true, state: true },
    });
    const stateOf = (view: LiveView): WindowState =>
      fromJson(rows.find((row) => row.view === view)?.state ?? {});
    return { recent: stateOf('recent'), long: stateOf('long') };
  }

  async product(
    networkId: string,
    view: LiveView,
  ): Promise<{ window: BuiltWindow; bytes: Buffer } | undefined> {
    const { state, bytes } = (await this.sql.rows(WITH_PRODUCT, [networkId, view])).at(0) ?? {};
    return state?.built && bytes ? { window: state.built, bytes } : undefined;
  }

  /** Without `product` the stored one stays. */
  async save(
    networkId: string,
    view: LiveView,
    state: WindowState,
    product?: Uint8Array,
  ): Promise<void> {
    await this.sql.run(SAVE, [networkId, view, toJson(state), product ?? null]);
  }
}
