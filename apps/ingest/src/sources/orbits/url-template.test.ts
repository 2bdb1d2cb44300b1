import { expect, test } from 'vitest';
import { gpsTimeOf } from '@groundshift/geodesy';
import { productFiles } from './url-template';

const pathsOf = (path: string, every_hours: 6 | 24) =>
  productFiles({ url: `https://example.org${path}`, every_hours }, [gpsTimeOf(2021, 1, 1)])
    .flat()
    .map(({ url }) => url.pathname);

test('1 January 2021 is Friday of GPS week 2138, and one file without {hh}', () => {
  expect(pathsOf('/{yyyy}-{mm}-{dd}/{wwww}{d}/brdc{ddd}0.{yy}n', 6)).toEqual([
    '/2021-01-01/21385/brdc0010.21n',
  ]);
});

test('with {hh} a day has several files', () => {
  expect(pathsOf('/{ddd}_{hh}', 6)).toEqual(['/001_00', '/001_06', '/001_12', '/001_18']);
});

test("a day's ultra-rapid orbits are in its own file, or until that is made in the day before's", () => {
  const day = gpsTimeOf(2024, 1, 7);
  const url = 'https://example.org/{wwww}/IGS0OPSULT_{yyyy}{ddd}{hh}00_02D_15M_ORB.SP3.gz';
  const [files] = productFiles({ url, every_hours: 6 }, [day]);
  const due = (hour: number) => files.find(({ dueAt }) => dueAt <= day + hour * 3600)?.url.pathname;
  expect(due(10)).toBe('/2295/IGS0OPSULT_20240060600_02D_15M_ORB.SP3.gz');
  expect(due(100)).toBe('/2296/IGS0OPSULT_20240070000_02D_15M_ORB.SP3.gz');
  expect(files.at(-1)?.name).toContain('_20240051800_');
});
