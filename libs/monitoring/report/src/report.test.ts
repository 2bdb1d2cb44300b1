import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { describe, expect, it } from 'vitest';
import { renderReport } from './report';
import { analysis, monitor, reportData, residuals, station } from './report-data.fixture';

const textOf = (html: string) =>
  html
    .replace(/<style>.*?<\/style>/s, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/\s+/g, ' ');

describe('the report', () => {
  it('gives the weights, WRMS and gain of the paper’s GD07 in scheme 2', () => {
    const text = textOf(renderReport(reportData([monitor('GD07', 2142, 380, 14)])));
    expect(text).toContain('GD03 0.423 GD10 0.120');
    expect(text).toContain('GD07 L1 direct 8.2 6.9 13.5 17.2 L1 corrected 2.0 2.1 6.6 7.2 58%');
    expect(text).toContain('2013-04-01 to 2013-04-14 · 14 sessions of 24 h');
  });

  it('shows markup in names and messages as text', () => {
    const markup = '"><img src=x onerror=alert(1)></title></style>';
    const html = renderReport(
      reportData([monitor(markup, 2142, 380, 3)], {
        network: markup,
        residuals: [residuals(markup, 0)],
        warnings: [{ code: markup, message: markup, file: `${markup}.obs` }],
      }),
    );
    expect(html).not.toContain('<img');
    expect(html.match(/<\/style>/g)).toHaveLength(1);
    expect(html).toContain('&lt;img src=x');
  });

  it('refers to nothing outside itself', () => {
    const html = renderReport(reportData([monitor('GD07', 2142, 380, 14)]));
    expect(html).not.toMatch(/<script|src=|url\(|@import|href="(?!#|data:)/);
  });

  it('says that data is simulated when, and only when, it is', () => {
    expect(renderReport(reportData([], { simulated: true }))).toContain('Simulated data.');
    expect(renderReport(reportData([]))).not.toMatch(/simulated data/i);
  });

  it('calls a velocity movement only beyond three sigmas', () => {
    const withSigma = (sigma: number) =>
      textOf(
        renderReport(
          reportData([{ ...monitor('GD07', 2142, 380, 14), analysis: analysis(-12, sigma) }]),
        ),
      );
    expect(withSigma(3.9)).toContain('GD07: sinking 12.0 mm/yr');
    expect(withSigma(4.1)).toContain('Movement None found');
  });

  it('says why a monitor has no coordinates', () => {
    const lost = monitor('GD07', 2142, 380, 1);
    lost.solutions = lost.solutions.map(({ start, end, mode }) => {
      return { start, end, mode, status: 'rejected', note: 'No orbits cover the session.' };
    });
    expect(textOf(renderReport(reportData([lost])))).toContain(
      'GD07 No solution. No orbits cover the session.',
    );
  });

  it('counts the warnings that it does not list', () => {
    const warnings = Array.from({ length: 50 }, (_, day) => ({
      code: 'no-orbits',
      message: `Day ${day}`,
    }));
    expect(textOf(renderReport(reportData([], { warnings })))).toContain(
      'And 30 more of the kind no-orbits',
    );
  });

  it.each([
    ['no station', { ...reportData([]), stations: [] }],
    ['one station', { ...reportData([]), stations: [station('A', 0, 0)] }],
    [
      'stations without a position',
      { ...reportData([]), stations: [station('A', 0, 0, { position: undefined })] },
    ],
    [
      'one session',
      reportData([monitor('GD07', 2142, 380, 1, HOUR_S)], { residuals: [residuals('GD03', 0, 1)] }),
    ],
  ])('draws only finite figures for %s', (_, data) => {
    expect(renderReport(data)).not.toMatch(/NaN|Infinity|undefined/);
  });

  it('draws a pair as it does a station', () => {
    const pairs = [monitor('A>B', 0, 0, 14)];
    expect(textOf(renderReport(reportData([monitor('A', 1, 1, 14)], { pairs })))).toContain(
      'A>B 14 of 14 corrected solutions fixed',
    );
  });

  it('plots the stations that matter of a large network, and says that it chose', () => {
    const monitors = Array.from({ length: 60 }, (_, i) => monitor(`M${i}`, 50 * i, 100, 300));
    monitors[59].analysis = analysis(-12, 1);
    const html = renderReport(reportData(monitors));
    expect(textOf(html)).toContain('50 of 60 are drawn');
    expect(html).toContain('Up offsets of M59');
    expect(html).not.toContain('Up offsets of M58');
    expect(textOf(html)).toContain('M58 L1 direct');
  });

  it('does not grow with the length of a series', () => {
    const size = (years: number) =>
      renderReport(reportData([monitor('GD07', 2142, 380, years * 365 * 6, DAY_S / 6)])).length;
    expect(size(10)).toBeLessThan(1.1 * size(1));
  });
});
