import { gpsTimeOf } from '@groundshift/geodesy';
import { describe, expect, it } from 'vitest';
import { dateInFileName } from './file-name-date';

describe('dateInFileName', () => {
  it.each([
    'PIER_20210304.rtcm3',
    '2021-03-04_00-00-00_GNSS-1.rtcm3',
    'pier202103040600.log',
    'COM3_210304_124409.ubx',
    'PIER00NLD_S_20210630000_01H_01S_MO.rtcm',
    'logs/2019-01-01/0012_2021_063.rtcm3',
    'pier063a.21r',
  ])('reads %s', (name) => {
    expect(dateInFileName(name)).toBe(gpsTimeOf(2021, 3, 4, 12));
  });

  it.each(['pier.rtcm3', 'NTRIP-1300-1302.log', '20211345.rtcm3', '2021-03-04/pier.rtcm3'])(
    'finds none in %s',
    (name) => expect(dateInFileName(name)).toBeUndefined(),
  );
});
