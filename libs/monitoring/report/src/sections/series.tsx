import type { VNode } from 'preact';
import type { Alarm } from '@groundshift/alarms';
import type { TimeSpan } from '@groundshift/geodesy';
import {
  AXES,
  describeAlong,
  describeMotion,
  DRAWING_ORDER,
  isLevelled,
  LEVELLED_NOTE,
  ModeKey,
  NARROW_PLOT,
  timeAxis,
  WIDE_PLOT,
} from '@groundshift/presentation';
import { summariseMotion } from '@groundshift/time-series';
import { SeriesPlot } from '../figures/series-plot';
import { plottedStations } from '../plotted-stations';
import type { ReportStation } from '../report-data';
import { drawnModes, fixCount, mainSolutions } from '../station-solutions';

/** Up to this many sessions, the three components fit side by side. */
const MOST_SESSIONS_IN_NARROW_PLOTS = 62;

function Legend({ stations }: { stations: ReportStation[] }): VNode {
  const modes = DRAWING_ORDER.filter((mode) =>
    stations.some((station) => drawnModes(station).includes(mode)),
  );
  return (
    <p class="legend">
      {modes.map((mode) => (
        <ModeKey mode={mode} />
      ))}
      <span>Bars: one sigma. Hollow: float. Arrowheads: off the scale</span>
      {stations.some(({ analysis }) => analysis?.method) && (
        <span>Line: fitted motion. Dashed: step</span>
      )}
      {stations.some(({ analysis }) => isLevelled(analysis)) && <span>{LEVELLED_NOTE}</span>}
    </p>
  );
}

function caption(station: ReportStation): string {
  const { fixed, solutions } = fixCount(station);
  const thinned = station.tally ? ', drawn thinned with the extremes kept' : '';
  const fixes = `${fixed} of ${solutions} ${mainSolutions(station)[0].mode} solutions fixed${thinned}`;
  const motion = summariseMotion(station.analysis);
  const parts = [
    station.description,
    fixes,
    describeAlong(motion, station.axis),
    motion && describeMotion(motion),
  ];
  return parts.filter(Boolean).join('; ');
}

interface SeriesProps {
  /** Each needs a usable solution. */
  stations: ReportStation[];
  span: TimeSpan;
  alarms: Alarm[];
}

/** Every station gets the same time axis. */
export function Series({ stations, span, alarms }: SeriesProps): VNode {
  const plotted = plottedStations(stations, alarms);
  const [{ start, end }] = stations[0].solutions;
  const sessionS = end - start;
  const isWide = (span.end - span.start) / sessionS > MOST_SESSIONS_IN_NARROW_PLOTS;
  const axis = timeAxis(span, isWide ? WIDE_PLOT : NARROW_PLOT);
  return (
    <>
      {plotted.length < stations.length && (
        <p class="note">
          {plotted.length} of {stations.length} are drawn: those with an alarm, then those that
          moved, then those that scatter most. The tables above and solutions.csv hold them all.
        </p>
      )}
      <Legend stations={plotted} />{' '}
      {plotted.map((station) => (
        <figure>
          <figcaption>
            <strong>{station.id}</strong> <span class="muted">{caption(station)}</span>
          </figcaption>
          <div class={isWide ? 'scroll' : 'side-by-side'}>
            {AXES.map((part) => (
              <SeriesPlot {...part} {...{ station, axis, span, sessionS }} />
            ))}
          </div>
        </figure>
      ))}
    </>
  );
}
