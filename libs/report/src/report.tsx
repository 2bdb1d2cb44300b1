import { renderToString } from 'preact-render-to-string';
import type { ReportData } from './report-data';

export function renderReport(data: ReportData): string {
  return `<!doctype html>${renderToString(<h1>{data.network}</h1>)}`;
}
