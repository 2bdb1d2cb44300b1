const PAGE = `
:root { color-scheme: light; --ink: #17232e; --muted: #576573; --line: #dbe1e7; --wash: #f4f6f8; }
* { box-sizing: border-box; }
body { max-width: 1030px; margin: 0 auto; padding: 40px 24px; color: var(--ink);
  font: 15px/1.5 Inter, system-ui, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif; }
h1 { margin: 0; font-size: 2.1em; line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 2.2em 0 .7em; padding-bottom: .25em; font-size: 1.3em; border-bottom: 2px solid var(--ink); }
h3 { margin: 1.4em 0 .3em; font-size: 1em; }
p { margin: .4em 0; }
a { color: #0a64a4; }
time { white-space: nowrap; }
nav { display: flex; flex-wrap: wrap; gap: .2em 1.3em; font-size: .93em; }
footer { margin-top: 3em; padding-top: .8em; border-top: 1px solid var(--line); }
.kicker { color: #0a64a4; font-size: .8em; font-weight: 600; letter-spacing: .08em; text-transform: uppercase; }
.muted, .note, .empty, .legend, footer { color: var(--muted); }
.note, .legend, footer { font-size: .87em; }
.simulated { margin-top: 1em; padding: .5em .9em; border: 1px dashed #4a2381; border-radius: 6px;
  background: #f4f0fa; color: #3b1c68; }
.tiles { display: grid; grid-template-columns: repeat(4, 1fr); gap: .8em; margin: 1.4em 0; }
.tiles div { padding: .7em .9em; border: 1px solid var(--line); border-radius: 8px; overflow-wrap: anywhere; }
.tiles dt, .tiles dd { margin: 0; color: var(--muted); font-size: .87em; }
.tiles .value { color: var(--ink); font-size: 1.55em; font-weight: 650; }
.tiles .critical { border-color: #a3260f; background: #fdf0ec; }
.tiles .warning { border-color: #c98a00; background: #fff8e3; }
.warnings { padding-left: 1.2em; overflow-wrap: anywhere; }
.warnings li { margin: .3em 0; }
`;

const TABLES = `
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .93em; font-variant-numeric: tabular-nums; }
th, td { padding: .35em .6em; border-top: 1px solid var(--line); text-align: left; vertical-align: baseline; white-space: nowrap; }
thead th { border-top: 0; color: var(--muted); font-size: .9em; font-weight: 600; white-space: normal; vertical-align: bottom; }
tr > :first-child { padding-left: 0; }
.continued > * { padding-top: 0; border-top: 0; }
.number { text-align: right; }
.prose { min-width: 14em; white-space: normal; }
.weights > span { display: inline-block; min-width: 7em; }
.badge { padding: .05em .55em; border: 1px solid var(--line); border-radius: 1em; font-size: .88em; font-weight: 600; white-space: nowrap; }
.badge.critical { border-color: #a3260f; background: #a3260f; color: #fff; }
.badge.warning { border-color: #c98a00; background: #fff3cf; color: #5f4100; }
`;

const FIGURES = `
figure { margin: 1em 0; }
.legend { display: flex; flex-wrap: wrap; gap: .1em 1.4em; margin: .5em 0; }
.side-by-side { display: grid; grid-template-columns: repeat(3, 1fr); gap: 0 1%; }
#coordinates table { font-size: .84em; }
#coordinates :is(th, td) { padding-right: .3em; }
.plot, .map { display: block; width: 100%; font-size: 10.5px; fill: none; stroke-linecap: round; stroke-linejoin: round; }
.scroll > .plot, .map { min-width: 640px; }
.map { border: 1px solid var(--line); border-radius: 8px; font-size: 12.5px; }
text { fill: var(--muted); }
.title, .name { fill: var(--ink); font-weight: 600; }
.name, .weight { paint-order: stroke; stroke: #fff; stroke-width: 4; }
.weight { fill: #0a64a4; }
.grid { stroke: #edf0f3; }
.border { stroke: #c3ccd5; }
.ink, .trend, .step, .station, .arrow { stroke: var(--ink); }
.arrow { fill: none; stroke-width: 1.8; }
.step { stroke-dasharray: 3 4; }
.tracks path { opacity: .55; stroke-width: .9; }
.hull { fill: #0a64a40d; stroke: #8894a0; }
.link { stroke: #7fb0d4; }
.negative { stroke-dasharray: 5 6; }
`;

const MEDIA = `
@media screen and (max-width: 700px) {
  body { padding: 20px 14px; }
  .tiles { grid-template-columns: 1fr 1fr; }
  .side-by-side { grid-template-columns: 1fr; }
}
@media print {
  body { max-width: none; padding: 0; font-size: 9pt; print-color-adjust: exact; }
  nav { display: none; }
  h2 { margin-top: 1.5em; }
  h2, h3, p.legend, h2 + .note { break-after: avoid; }
  figure, tr, li, footer { break-inside: avoid; }
  .continued, .scroll + .note { break-before: avoid; }
  .scroll { overflow: visible; }
  .scroll > .plot, .map { min-width: 0; }
  .plot { font-size: 12px; }
  tbody th { white-space: normal; overflow-wrap: break-word; max-width: 14em; }
}
@page { margin: 16mm 14mm; font: 8pt sans-serif; color: #576573;
  @bottom-right { content: counter(page) ' / ' counter(pages); } }
`;

const SIMULATED_PAGES = `@page { @bottom-left { content: 'Simulated data'; } }`;

export function reportStyle(simulated: boolean): string {
  return PAGE + TABLES + FIGURES + MEDIA + (simulated ? SIMULATED_PAGES : '');
}
