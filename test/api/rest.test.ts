import { describe, expect, test } from 'vitest';
import * as contracts from '@groundshift/contracts';
import { client, server, serveSite, SITE } from './site.fixture';

serveSite();

describe('answers', () => {
  const { pageOf } = contracts;
  test.each([
    ['', contracts.networkOverviewSchema],
    ['/stations', pageOf(contracts.stationSchema)],
    ['/stations/M001/series', pageOf(contracts.solutionSchema)],
    ['/stations/M001/plot', contracts.plotSchema],
    ['/stations/M001/quality', pageOf(contracts.qualitySchema)],
    ['/stations/M001/statistics', contracts.stationStatisticsSchema],
    ['/stations/R002/solutions/2013-04-01/revisions', pageOf(contracts.revisionSchema)],
    ['/files', pageOf(contracts.fileSchema)],
    ['/products', pageOf(contracts.productSchema)],
    ['/products/2013-04-02T00:00:00Z', contracts.residualsSchema],
    ['/coverage', contracts.coverageSchema],
    ['/summary', contracts.summarySchema],
  ])('of %s hold what their schema says, and nothing else', async (route, schema) => {
    const answer = await client.get(SITE + route);
    expect(answer.items).not.toEqual([]);
    expect(schema.parse(answer)).toEqual(answer);
  });
});

describe('the server', () => {
  test('serves /docs from its own files', async () => {
    const page: string = await client.withKey().get('/docs');
    const links = [...page.matchAll(/(?:src|href)=["']([^"']+)/g)].map(
      ([, link]) => new URL(link, `${server.url}/docs`),
    );
    expect(links.length).toBeGreaterThan(3);
    expect(new Set(links.map(({ origin }) => origin))).toEqual(new Set([server.url]));
    for (const { pathname } of links) await client.withKey().get(pathname);
  });

  test('tells the dashboard of the tile server, and allows images from it alone', async () => {
    const { body, headers } = await client.request('GET', '/v1/me');
    expect(body.map_tiles.url).toContain('tiles.example');
    expect(headers.get('content-security-policy')).toContain(
      "img-src 'self' data: blob: https://*.tiles.example;",
    );
  });
});
