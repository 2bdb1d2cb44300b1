import { readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { SOLUTIONS_HEADER } from '@groundshift/operations';
import { startServer } from '@groundshift/testing';
import { breakingChanges, operationsOf } from './breaking-changes';

const COMMITTED = 'docs/openapi.json';

/** Scripts read these by position, so a new column goes at the end. */
const SOLUTION_COLUMNS =
  'station,start,end,mode,status,x_m,y_m,z_m,east_mm,north_mm,up_mm,' +
  'sigma_east_mm,sigma_north_mm,sigma_up_mm,fixed_share,references,note';

test('the REST interface breaks nothing that the committed document promises', async () => {
  const server = await startServer();
  const served = await server.client.get('/openapi.json').finally(server.close);
  const committed = JSON.parse(readFileSync(COMMITTED, 'utf8'));
  // summary.json is its schema `Summary`, so this guards that file too.
  expect(breakingChanges(committed, served)).toEqual([]);

  const ids = operationsOf(served).map(({ operation }) => operation.operationId);
  expect(ids).toEqual([...new Set(ids)]);

  if (process.env.UPDATE_INTERFACE) {
    const options = { ...(await resolveConfig(COMMITTED)), parser: 'json' };
    writeFileSync(COMMITTED, await format(JSON.stringify(served), options));
  } else {
    const advice = 'Record additions with: UPDATE_INTERFACE=1 npm test -- test/compatibility';
    expect(served, advice).toEqual(committed);
  }
});

test('solutions.csv keeps its columns and their order', () => {
  const [promised] = parse(SOLUTION_COLUMNS);
  expect(parse(SOLUTIONS_HEADER)[0].slice(0, promised.length)).toEqual(promised);
});
