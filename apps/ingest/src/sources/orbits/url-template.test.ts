import { expect, test } from 'vitest';
import { gpsTimeOf } from '@groundshift/geodesy';
import { productFiles } from './url-template';

const pathsOf = (path: string, every_hours: 6 | 24) =>
  productFiles({ url: `https://example.org${path}`, every_hours }, gpsTimeOf(2021, 1, 1)).map(
    ({ url }) => url.pathname,
  );

test('1 January 2021 is Friday of GPS week 2138, and one file without {hh}', () => {
  expect(pathsOf('/{yyyy}-{mm}-{dd}/{wwww}{d}/brdc{ddd}0.{yy}n', 6)).toEqual([
    '/2021-01-01/21385/brdc0010.21n',
  ]);
});

test('with {hh} a day has several files', () => {
  expect(pathsOf('/{ddd}_{hh}', 6)).toEqual(['/001_00', '/001_06', '/001_12', '/001_18']);
});
