import type { VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { counted } from '@groundshift/diagnostics';
import { HOUR_S } from '@groundshift/geodesy';
import { period, Repeatability } from '@groundshift/presentation';
import type { ReportData, ReportSolution } from './report-data';
import { reportStyle } from './report-style';
import { Alarms } from './sections/alarms';
import { Coordinates } from './sections/coordinates';
import { Layout } from './sections/layout';
import { Motion } from './sections/motion';
import { Movements } from './sections/movements';
import { Residuals } from './sections/residuals';
import { Series } from './sections/series';
import { Summary } from './sections/summary';
import { Warnings } from './sections/warnings';
import { isUsable, sessionCount, spanOf } from './station-solutions';
import { statesOf } from './station-states';

/** The file runs no script and loads nothing, whatever a name in it may hold. */
const CONTENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

interface Section {
  id: string;
  title: string;
  /** Falsy for a section that has nothing to say. */
  body: VNode | false | undefined;
}

function sectionsOf(data: ReportData, solutions: ReportSolution[]): Section[] {
  const { alarms = [], pairs = [], warnings, residuals } = data;
  const span = spanOf(solutions);
  const monitors = data.stations.filter(({ role }) => role === 'monitor');
  const references = data.stations.filter(({ role }) => role === 'reference');
  const stations = [...monitors, ...references];
  const [monitorSeries, referenceSeries, pairSeries] = [monitors, references, pairs]
    .map((group) => group.filter((station) => station.solutions.some(isUsable)))
    .map(
      (solved) => span && solved.length > 0 && <Series stations={solved} {...{ span, alarms }} />,
    );
  const moved = [...stations, ...pairs].filter(
    (one) => one.movements?.length || one.closeups?.length,
  );
  const sections: Section[] = [
    { id: 'alarms', title: 'Alarms', body: alarms.length > 0 && <Alarms alarms={alarms} /> },
    {
      id: 'movements',
      title: 'Movements',
      body: moved.length > 0 && <Movements stations={moved} />,
    },
    {
      id: 'network',
      title: 'Network',
      body: <Layout stations={stations} states={statesOf(data)} />,
    },
    {
      id: 'coordinates',
      title: 'Coordinates',
      body: monitors.length > 0 && <Coordinates stations={monitors} />,
    },
    {
      id: 'repeatability',
      title: 'Repeatability',
      body: <Repeatability stations={[...stations, ...pairs]} />,
    },
    {
      id: 'motion',
      title: 'Velocities and steps',
      body: <Motion stations={[...stations, ...pairs]} />,
    },
    { id: 'monitors', title: 'Monitors', body: monitorSeries },
    { id: 'pairs', title: 'Pairs', body: pairSeries },
    { id: 'references', title: 'References', body: referenceSeries },
    { id: 'residuals', title: 'Reference residuals', body: <Residuals residuals={residuals} /> },
    {
      id: 'warnings',
      title: `Warnings (${warnings.length})`,
      body: warnings.length > 0 && <Warnings warnings={warnings} />,
    },
  ];
  return sections.filter(({ body }) => body);
}

function scope({ stations }: ReportData, solutions: ReportSolution[]): string {
  const span = spanOf(solutions);
  const monitors = stations.filter(({ role }) => role === 'monitor').length;
  const roles = [counted(monitors, 'monitor'), counted(stations.length - monitors, 'reference')];
  if (!span) return ['No solutions', ...roles].join(' · ');
  const hours = (solutions[0].end - solutions[0].start) / HOUR_S;
  const count = Math.max(
    sessionCount(solutions),
    ...stations.map(({ tally }) => tally?.sessions ?? 0),
  );
  const sessions = `${counted(count, 'session')} of ${hours} h`;
  return [period(span), sessions, ...roles].join(' · ');
}

function Colophon({ data: { version, settings } }: { data: ReportData }): VNode {
  return (
    <footer>
      Groundshift {version}. Times are GPS time. East, north and up count from each station’s
      origin.{' '}
      {settings &&
        `Systems ${settings.systems.join(', ')}; elevation mask ${settings.elevationMaskDeg}°. `}
      Method: Kuang, Zhang, Lu and Yi (2016), doi:10.13203/j.whugis20140051.
    </footer>
  );
}

function Report({ data }: { data: ReportData }): VNode {
  const solutions = data.stations.flatMap((station) => station.solutions);
  const sections = sectionsOf(data, solutions);
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content={CONTENT_POLICY} />
        <title>{`${data.network}${data.simulated ? ' (simulated)' : ''}: Groundshift report`}</title>
        <link rel="icon" href="data:," />
        <style dangerouslySetInnerHTML={{ __html: reportStyle(data.simulated) }} />
      </head>
      <body>
        <header>
          <p class="kicker">Deformation monitoring report</p>
          <h1>{data.network}</h1>
          <p class="muted">{scope(data, solutions)}</p>
          {data.simulated && (
            <p class="simulated">
              <strong>Simulated data.</strong> No figure in this report was measured in the field.
            </p>
          )}
        </header>
        <Summary data={data} />
        <nav aria-label="Contents">
          {sections.map(({ id, title }) => (
            <a href={`#${id}`}>{title}</a>
          ))}
        </nav>
        <main>
          {sections.map(({ id, title, body }) => (
            <section id={id}>
              <h2>{title}</h2>
              {body}
            </section>
          ))}
        </main>
        <Colophon data={data} />
      </body>
    </html>
  );
}

/** One HTML file that needs nothing else. The same data gives the same bytes. */
export function renderReport(data: ReportData): string {
  return `<!doctype html>${renderToString(<Report data={data} />)}\n`;
}
