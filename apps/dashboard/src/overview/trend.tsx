import { greatest } from 'd3-array';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { PlotView, StationView } from '@groundshift/contracts';
import { partsOf, valueIn } from '../series/axes';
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
export function Trend({ station: { id, latest, motion, axis } }: { station: StationView }): VNode {
  const { network, path, link } = useNetwork();
  const sessionS = sessionSeconds(network.session);
  const end = latest ? gpsTime(latest.end) : undefined;
  const recent = end === undefined ? undefined : { start: end - SESSIONS_SHOWN * sessionS, end };
  const { data } = useResource<PlotView>(
    withQuery(path('stations', id, 'plot'), { mode: latest?.mode, ...spanQuery(recent) }),
  );
  const plots = useMemo(() => (data ? [data] : []), [data]);
  const span = spanOfPlots(plots, sessionS);
  const part = useMemo(() => {
    const moved = motion?.awaiting_confirmation?.size_mm ?? motion?.displacement_mm;
    const key = moved && greatest(partsOf(axis), (one) => Math.abs(valueIn(one, moved)))?.key;
    return partsOf(axis, motion?.datum_mm).find((one) => one.key === key);
  }, [motion, axis]);
  if (!span || !part) return <></>;
  return (
    <div class="trend">
      <ComponentChart
        part={part}
        {...{ plots, span, sessionS }}
        onZoom={(zoom) => navigate(withQuery(link('stations', id), spanQuery(zoom)))}
      />
    </div>
  );
}
