import type { VNode } from 'preact';
import { useCallback, useMemo, useState } from 'preact/hooks';
import type { AlarmView, LiveEpochView, LiveStationView } from '@groundshift/contracts';
import {
  formatGpsTime,
  type GpsTime,
  HOUR_S,
  spanAround,
  type TimeSpan,
} from '@groundshift/geodesy';
import { AXES } from '@groundshift/presentation';
import { Segments } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card } from '../controls/page';
import { EpochChart } from '../series/epoch-chart';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { gpsTime } from '../time';
import { useEpochEvents } from './events';

const LENGTHS = [
  ['1', '1 h'],
  ['3', '3 h'],
  ['12', '12 h'],
] as const;
const MEAN_S = 600;
/** Room for the newest epoch's marker. */
const LEAD_SHARE = 0.02;
/** The stored positions are read anew every minute, so far fewer are ever needed. */
const MOST_FOLLOWED = 5000;

/** The stored positions from a moment on, and after them those that events have brought. */
function useLiveEpochs(
  station: string,
  from: GpsTime,
): { query: ReturnType<typeof useList<LiveEpochView>>; epochs: LiveEpochView[] } {
  const path = useNetwork().path('stations', station, 'live');
  const query = useList<LiveEpochView>(
    withQuery(path, { from: formatGpsTime(from), limit: 10_000 }),
    { keepPrevious: true },
  );
  const [followed, setFollowed] = useState<LiveEpochView[]>([]);
  useEpochEvents(
    useCallback(
      (items) => {
        const own = items.filter((item) => item.station === station);
        if (own.length > 0) setFollowed((earlier) => [...earlier, ...own].slice(-MOST_FOLLOWED));
      },
      [station],
    ),
  );
  const epochs = useMemo(() => {
    const stored = query.data ?? [];
    const last = stored.at(-1)?.time ?? '';
    return [...stored, ...followed.filter(({ time }) => time > last)];
  }, [query.data, followed]);
  return { query, epochs };
}

/** Render it with the station as its key. */
export function LiveChartCard({
  live,
  alarms,
}: {
  live: LiveStationView;
  alarms: AlarmView[];
}): VNode {
  const [hours, setHours] = useState<(typeof LENGTHS)[number][0]>('1');
  const [zoom, onZoom] = useState<TimeSpan>();
  const [pointed, onPoint] = useState<GpsTime>();
  const lengthS = Number(hours) * HOUR_S;
  const newest = gpsTime(live.last_epoch);
  const { query, epochs } = useLiveEpochs(live.station, spanAround(newest - lengthS, MEAN_S).start);
  const end = Math.max(newest, gpsTime(epochs.at(-1)?.time ?? live.last_epoch));
  const span = zoom ?? { start: end - lengthS, end: end + LEAD_SHARE * lengthS };
  const marks = alarms
    .filter(({ kind, station }) => kind === 'sudden-movement' && station === live.station)
    .map(({ since }) => gpsTime(since));
  const choose = (next: typeof hours): void => {
    setHours(next);
    onZoom(undefined);
  };
  return (
    <Card
      title={`${live.station} by epoch`}
      actions={<Segments label="Period" options={LENGTHS} value={hours} onChange={choose} />}
    >
      <Loaded query={query}>
        {() =>
          epochs.length === 0 ? (
            <Empty title="No position in this period">{live.note}</Empty>
          ) : (
            <>
              {AXES.map((axis) => (
                <EpochChart
                  {...axis}
                  {...{ epochs, marks, span, pointed, onPoint, onZoom }}
                  shiftS={0}
                  meanS={MEAN_S}
                />
              ))}
              <p class="legend">
                <span>Line: the mean of the last {MEAN_S / 60} minutes</span>
                <span>Grey: float</span>
                <span>Dashed: the start of a movement</span>
                <span>Drag to zoom, double-click to follow again</span>
              </p>
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
