import { sum } from 'd3-array';
import type { TargetedKeyboardEvent, VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { CoverageView } from '@groundshift/contracts';
import { DAY_S } from '@groundshift/geodesy';
import { percent } from '@groundshift/presentation';
import { usePaging } from '../controls/paging';
import { spanQuery } from '../series/view-span';
import { withQuery } from '../server/address';
import { StationLink, useNetwork } from '../shell/network-context';
import { gpsTime } from '../time';
import { DAY_STATES, describeDay, stateOf, type StationCoverage } from './station-day';

/** A cell leads to its station's charts, with this many days on either side. */
const DAYS_AROUND = 3;
const DAYS_PER_HEADING = 7;
/** Keeps the colour of a day with an hour's data in sight. */
const LEAST_FILL = 0.25;

const ARROWS: Record<string, [rows: number, days: number] | undefined> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function moveFocus(event: TargetedKeyboardEvent<HTMLTableElement>): void {
  const [move, cell] = [ARROWS[event.key], (event.target as Element).closest('td')];
  const row = cell?.closest('tr');
  if (!move || !cell || !row) return;
  event.preventDefault();
  const next = event.currentTarget.rows
    .item(row.rowIndex + move[0])
    ?.cells.item(cell.cellIndex + move[1]);
  next?.querySelector<HTMLElement>('.day')?.focus();
}

function Row({ station, coverage }: { station: StationCoverage; coverage: CoverageView }): VNode {
  const { days, sessions_per_day } = coverage;
  const stationLink = useNetwork().link('stations', station.id);
  const cells = days.map((date, day) => {
    const midnight = gpsTime(date);
    const span = {
      start: midnight - DAYS_AROUND * DAY_S,
      end: midnight + (DAYS_AROUND + 1) * DAY_S,
    };
    return (
      <td>
        <a
          class={`day ${stateOf(station, day)}`}
          style={{ '--fill': `${100 * Math.max(station.completeness[day] ?? 1, LEAST_FILL)}%` }}
          href={withQuery(stationLink, spanQuery(span))}
          title={`${station.id}, ${date}: ${describeDay(station, day)}`}
          tabIndex={day === days.length - 1 ? 0 : -1}
        />
      </td>
    );
  });
  return (
    <tr>
      <th scope="row">
        <StationLink id={station.id} />
      </th>
      {cells}
      <td class="number">{percent(sum(station.fixed) / (days.length * sessions_per_day))}</td>
    </tr>
  );
}

function DayHeadings({ days }: { days: string[] }): VNode {
  const step = days.length > 2 * DAYS_PER_HEADING ? DAYS_PER_HEADING : 1;
  return (
    <tr>
      <th scope="col">Station</th>
      {days.map(
        (date, day) =>
          day % step === 0 && (
            <th scope="col" class="date" colSpan={Math.min(step, days.length - day)}>
              {date.slice(5)}
            </th>
          ),
      )}
      <th scope="col" class="number">
        Fixed
      </th>
    </tr>
  );
}

/** Arrow keys move between the days; the line below says what the one in focus holds. */
export function CoverageGrid({
  coverage,
  stations,
}: {
  coverage: CoverageView;
  stations: StationCoverage[];
}): VNode {
  const { shown, search, pager } = usePaging(stations, ({ id }) => id);
  const [pointed, setPointed] = useState('');
  const scroller = useRef<HTMLDivElement>(null);
  // Where not all days fit, the latest matter most.
  useLayoutEffect(() => {
    scroller.current?.scrollTo(scroller.current.scrollWidth, 0);
  }, [coverage.days.length]);
  const point = ({ target }: Event): void => setPointed((target as HTMLElement).title);
  const rows = useMemo(
    () => shown.map((station) => <Row key={station.id} {...{ station, coverage }} />),
    [coverage, shown.map(({ id }) => id).join()],
  );
  return (
    <>
      <p class="legend">
        {Object.entries(DAY_STATES).map(([state, label]) => (
          <span>
            <i class={`day ${state}`} /> {label}
          </span>
        ))}
        <span>Height: the share of the day that was observed</span>
      </p>
      {search}
      <div ref={scroller} class="scroll">
        <table
          class="coverage"
          style={{ '--days': coverage.days.length }}
          aria-label="Stations by day"
          onKeyDown={moveFocus}
          onFocusIn={point}
          onMouseOver={point}
        >
          <thead>
            <DayHeadings days={coverage.days} />
          </thead>
          <tbody>{rows}</tbody>
        </table>
      </div>
      <p class="note readout">{pointed || 'Point at a day for its figures.'}</p>
      {pager}
    </>
  );
}
