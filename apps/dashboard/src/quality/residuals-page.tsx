import { max } from 'd3-array';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Page as ListPage, ProductView, ResidualsView } from '@groundshift/contracts';
import { DAY_S, formatGpsTime, parseGpsTime, type TimeSpan } from '@groundshift/geodesy';
import { period } from '@groundshift/presentation';
import { optionsOf, Segments } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { ZoomControls } from '../series/zoom-controls';
import { withQuery } from '../server/address';
import { useResource } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { setQuery, useRoute } from '../shell/route';
import { gpsTime } from '../time';
import { BaselineChart, PARTS, type Part } from './baseline-chart';

const PART_OPTIONS = optionsOf<Part>({
  total: 'Total',
  ionosphere: 'Ionosphere',
  rest: 'The rest',
});
const LEAST_LIMIT_MM = 10;

const spanOf = ({ start, end }: ProductView): TimeSpan => ({
  start: gpsTime(start),
  end: gpsTime(end),
});

/** All baselines share both scales, so that they can be compared. */
function Baselines({ residuals, part }: { residuals: ResidualsView; part: Part }): VNode {
  const [zoom, onZoom] = useState<TimeSpan>();
  const [satellite, setSatellite] = useState('');
  const whole = spanOf(residuals);
  const tracks = residuals.baselines.flatMap(({ satellites }) => satellites);
  const largestMm =
    max(tracks, (track) => max(PARTS[part](track), (value) => Math.abs(value ?? 0))) ?? 0;
  const limitMm = Math.max(largestMm * 1.05, LEAST_LIMIT_MM);
  const actions = (
    <>
      <select
        aria-label="Satellite to pick out"
        onChange={({ currentTarget }) => setSatellite(currentTarget.value)}
      >
        <option value="">All satellites</option>
        {[...new Set(tracks.map((track) => track.satellite))].sort().map((name) => (
          <option>{name}</option>
        ))}
      </select>
      <ZoomControls {...{ whole, zoom, onZoom }} />
    </>
  );
  return (
    <Card
      title={period(whole)}
      about="One line for each satellite’s pass"
      actions={tracks.length > 0 && actions}
    >
      {tracks.length === 0 && (
        <Empty title="No baseline between references was fixed in this session" />
      )}
      {residuals.baselines.map((baseline) => (
        <BaselineChart {...{ baseline, part, satellite, limitMm, onZoom }} span={zoom ?? whole} />
      ))}
    </Card>
  );
}

function Session({ start, part }: { start: string; part: Part }): VNode {
  return (
    <Loaded
      query={useResource<ResidualsView>(useNetwork().path('products', start), {
        keepPrevious: true,
      })}
    >
      {(residuals) => <Baselines key={residuals.start} {...{ residuals, part }} />}
    </Loaded>
  );
}

export function ResidualsPage(): VNode {
  const { network, path } = useNetwork();
  const to = useRoute().query.get('to');
  const [part, setPart] = useState<Part>('total');
  // The session that is shown, and the one before it.
  const products = useResource<ListPage<ProductView>>(
    withQuery(path('products'), { to, limit: 2 }),
    { keepPrevious: true },
  );
  const [shown, earlier] = [0, 1].map((i) => products.data?.items.at(i));
  const showUntil = (time: number | undefined): void =>
    setQuery({ to: time && formatGpsTime(time) });
  const showLater = (): void => {
    if (!shown) return showUntil(undefined);
    const { start, end } = spanOf(shown);
    const next = (parseGpsTime(to ?? '') ?? end) + end - start;
    showUntil(next > gpsTime(network.last_session ?? shown.start) ? undefined : next);
  };
  const actions = (
    <>
      <Segments label="Part" options={PART_OPTIONS} value={part} onChange={setPart} />
      <div class="segments" role="group" aria-label="Session">
        <button disabled={!earlier} onClick={() => setQuery({ to: earlier?.end })}>
          ‹ Earlier
        </button>
        <button disabled={to === null} onClick={showLater}>
          Later ›
        </button>
      </div>
      <input
        type="date"
        aria-label="Go to a day"
        title="Go to a day"
        onChange={({ currentTarget }) =>
          showUntil(gpsTime(currentTarget.value) + DAY_S || undefined)
        }
      />
    </>
  );
  return (
    <Page
      title="Reference residuals"
      about="The delay that the references measure, and that is interpolated to the monitors"
      actions={actions}
    >
      <Loaded query={products}>
        {() =>
          shown ? (
            <Session start={shown.start} part={part} />
          ) : (
            <div class="card">
              <Empty title={to ? 'No residuals up to that day' : 'No residuals yet'}>
                They need two dual-frequency references with observations of one session, and
                orbits.
              </Empty>
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
