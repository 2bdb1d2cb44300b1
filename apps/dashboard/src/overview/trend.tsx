import { greatest } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { PlotView, StationView } from '@groundshift/contracts';
import { AXES } from '@groundshift/presentation';
import { ComponentChart } from '../series/component-chart';
import { spanOfPlots } from '../series/samples';
import { spanQuery } from '../series/view-span';
import { withQuery } from '../server/address';
import { useResource } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { navigate } from '../shell/route';
import { gpsTime, sessionSeconds } from '../time';

const SESSIONS_SHOWN = 90;

/** A station's latest solutions, in the component in which it has moved furthest. */
export function Trend({ station: { id, latest, motion } }: { station: StationView }): VNode {
  const { network, path, link } = useNetwork();
  const sessionS = sessionSeconds(network.session);
  const end = latest ? gpsTime(latest.end) : undefined;
  const recent = end === undefined ? undefined : { start: end - SESSIONS_SHOWN * sessionS, end };
  const { data } = useResource<PlotView>(
    withQuery(path('stations', id, 'plot'), { mode: latest?.mode, ...spanQuery(recent) }),
  );
  const plots = useMemo(() => (data ? [data] : []), [data]);
  const span = spanOfPlots(plots, sessionS);
  const axis = greatest(AXES, ({ component }) =>
    Math.abs((motion?.awaiting_confirmation?.size_mm ?? motion?.displacement_mm)?.[component] ?? 0),
  );
  if (!span || !axis) return <></>;
  return (
    <div class="trend">
      <ComponentChart
        {...axis}
        {...{ plots, span, sessionS }}
        onZoom={(zoom) => navigate(withQuery(link('stations', id), spanQuery(zoom)))}
      />
    </div>
  );
}
