import { extent, groups, max, mean, sum } from 'd3-array';
import type { VNode } from 'preact';
import { counted } from '@groundshift/diagnostics';
import {
  passBounds,
  linePath,
  type Point,
  Crowd,
  PlotFrame,
  timeAxis,
  valueScale,
  WIDE_PLOT,
  MODE_COLOURS,
  decimal,
  distance,
  percent,
} from '@groundshift/presentation';
import type { ReportResiduals } from '../report-data';

type SatelliteResiduals = ReportResiduals['satellites'][number];

/** More than this many points, and one satellite's line cannot be followed by eye. */
const MOST_POINTS_AS_LINES = 6000;
const LEAST_LIMIT_MM = 10;

function caption(sessions: ReportResiduals[]): string {
  const rmsMm = Math.sqrt(mean(sessions, (session) => session.rmsMm ** 2) ?? NaN);
  const fixedShare = mean(sessions, (session) => session.fixedShare);
  return [
    distance(sessions[0].lengthM),
    `RMS ${decimal(rmsMm)} mm`,
    `${percent(fixedShare)} fixed`,
    counted(sessions.length, 'session'),
  ].join(' · ');
}

function Tracks({
  tracks,
  place,
}: {
  tracks: SatelliteResiduals[];
  place: (track: SatelliteResiduals) => Point[];
}): VNode {
  if (sum(tracks, ({ time }) => time.length) > MOST_POINTS_AS_LINES) {
    return <Crowd points={tracks.flatMap(place)} />;
  }
  const lines = tracks.map((track) => {
    const [points, bounds] = [place(track), passBounds(track)];
    const passes = bounds.slice(1).map((end, i) => linePath(points.slice(bounds[i], end)));
    return <path d={passes.join('')} />;
  });
  return <g class="tracks">{lines}</g>;
}

/** All baselines share both scales, so that they can be compared. */
export function Residuals({ residuals }: { residuals: ReportResiduals[] }): VNode {
  const tracks = residuals.flatMap(({ satellites }) => satellites);
  const [start, end] = extent(tracks.flatMap(({ time }) => time));
  if (start === undefined) {
    return <p class="empty">There are none: no baseline between references was fixed.</p>;
  }
  const axis = timeAxis({ start, end: Math.max(end, start + 1) }, WIDE_PLOT);
  const largestMm = max(tracks, ({ residualMm }) => max(residualMm, Math.abs)) ?? 0;
  const limitMm = Math.max(largestMm, LEAST_LIMIT_MM);
  const y = valueScale(axis, -limitMm, limitMm);
  const place = ({ time, residualMm }: SatelliteResiduals): Point[] =>
    time.map((epoch, i) => [axis.x(epoch), y(residualMm[i])]);
  const baselines = groups(residuals, ({ master, reference }) => `${master} → ${reference}`);
  return (
    <>
      <p class="note">
        What is left of each satellite’s L1 phase between two references once geometry and integers
        are removed: mostly ionosphere. The correction interpolates it to the monitors. Where points
        are too many to draw, the light band is their range and the dark one their central half.
      </p>
      {baselines.map(([name, sessions]) => (
        <figure>
          <figcaption>
            <strong>{name}</strong> <span class="muted">{caption(sessions)}</span>
          </figcaption>
          <div class="scroll">
            <PlotFrame title="Residual, mm" description={`Residuals of ${name}`} axis={axis} y={y}>
              <g stroke={MODE_COLOURS.corrected}>
                <Tracks tracks={sessions.flatMap(({ satellites }) => satellites)} place={place} />
              </g>
            </PlotFrame>
          </div>
        </figure>
      ))}
    </>
  );
}
