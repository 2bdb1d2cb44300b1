import { Injectable } from '@nestjs/common';
import { groups } from 'd3-array';
import { DAY_S, type GpsTime, HOUR_S } from '@groundshift/geodesy';
import { Platform, Routine } from '@groundshift/jobs';
import { LONG_WINDOW_S } from '@groundshift/live';
import { decodeOrbitData, encodeOrbitData, mergeOrbitData } from '@groundshift/orbits';
import type { Repositories } from '@groundshift/store';

/** The long window, the reference data before it, and a margin. */
const WINDOW_REACH_S = LONG_WINDOW_S + 3 * HOUR_S;
/** Epochs that wait longer than this for the workers are left to their sessions. */
const LONGEST_BACKLOG_S = 7 * DAY_S;
/** By then the longest session has been solved, and gives the epochs itself. */
const POSITIONS_KEPT_S = 2 * DAY_S;
const EVENTS_KEPT_S = DAY_S;
const MOST_ORBIT_ROWS_A_DAY = 5;

/** Streams give thousands of ephemerides a day, a few at a time, and every window reads them all. */
async function joinOrbits(
  { orbits }: Repositories,
  networkId: string,
  from: GpsTime,
): Promise<void> {
  const rows = await orbits.takeStreamed(networkId, from, MOST_ORBIT_ROWS_A_DAY);
  const joined = groups(rows, ({ day }) => day).map(([day, ofDay]) => ({
    day,
    bytes: encodeOrbitData(mergeOrbitData(ofDay.map(({ bytes }) => decodeOrbitData(bytes)))),
  }));
  await orbits.add(networkId, joined);
}

/** Deletes what the live windows and the event stream no longer need, and joins the streams' ephemerides. */
@Injectable()
export class LivePruningRoutine extends Routine {
  readonly everyS = 600;

  constructor(private readonly platform: Platform) {
    super();
  }

  async run(): Promise<void> {
    const { store, isThrowaway } = this.platform;
    if (isThrowaway) return;
    await store.events.dropBefore(new Date(Date.now() - 1000 * EVENTS_KEPT_S));
    for (const networkId of await store.liveStations.networkIds()) {
      const solvedUntil = (await store.windows.states(networkId)).long.built?.span.end ?? 0;
      for (const { stationId, newest } of (
        await store.liveStations.ofNetwork(networkId)
      ).values()) {
        const needed = Math.max(solvedUntil - WINDOW_REACH_S, newest - LONGEST_BACKLOG_S);
        await store.windows.dropBlocksBefore(stationId, needed);
        await store.livePositions.dropBefore(stationId, newest - POSITIONS_KEPT_S);
      }
      await store.inNetwork(networkId, (repositories) =>
        joinOrbits(repositories, networkId, solvedUntil - 2 * DAY_S),
      );
    }
  }
}
