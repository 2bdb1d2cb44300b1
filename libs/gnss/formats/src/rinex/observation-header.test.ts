import { describe, expect, it } from 'vitest';
import { gpsTimeOf } from '@groundshift/geodesy';
import { read } from '../reading.fixture';
import { event3, GPS_L1, ONE, rinex2, rinex3, withHeader } from './observation-files.fixture';
import {
  END_OF_HEADER,
  epoch2,
  epoch3,
  header,
  labelled,
  smallFile,
  START,
  textOf,
  types2,
  types3,
} from './rinex.fixture';

describe('time', () => {
  const firstObservation = (system: string) =>
    labelled(`  2021     3     4     5     6    0.0000000     ${system}`, 'TIME OF FIRST OBS');

  it('keeps tags to their last digit', async () => {
    const { observations } = await rinex3(epoch3(0.998, ONE), epoch3(30.0341237, ONE));
    const seconds = [...observations.epochS].map((epochS) => observations.origin - START + epochS);
    expect(seconds.map((second) => second.toFixed(7))).toEqual(['0.9980000', '30.0341237']);
  });

  it.each([
    ['GPS', 0],
    ['GAL', 0],
    ['BDT', 14],
    ['GLO', 18],
  ])('moves %s by %d s', async (system, shiftS) => {
    expect((await withHeader(GPS_L1, firstObservation(system))).times).toEqual([START + shiftS]);
  });

  it("takes a one-system file to be on that system's time", async () => {
    const text = textOf(header('3.04', [types3('C', 'L2I')], 'C'), epoch3(0, { C06: [1e8] }));
    expect((await read(text)).times).toEqual([START + 14]);
  });

  it('refuses a time system that it does not know', async () => {
    const { errors } = await withHeader(GPS_L1, firstObservation('CET'));
    expect(errors).toMatchObject([{ code: 'unknown-time-system', place: { line: 3 } }]);
  });

  it('splits at midnight, where 23:59:59.99 belongs to the new day', async () => {
    const minute = '2021 03 04 23 59';
    const { pieces } = await rinex3(epoch3(29.99, ONE, { minute }), epoch3(59.99, ONE, { minute }));
    const origins = pieces.map(({ observations }) => observations.origin);
    expect(origins).toEqual([gpsTimeOf(2021, 3, 4), gpsTimeOf(2021, 3, 5)]);
  });

  it('reads second 60, and epoch lines out of their columns', async () => {
    const [, record] = epoch3(0, ONE);
    const result = await rinex3('> 2021 3 4 5 6 1,5 0 1', record, epoch3(60, ONE));
    expect(result.times).toEqual([START + 1.5, START + 60]);
  });

  it('counts repeated epochs once, and says that they are out of order', async () => {
    const result = await rinex3([0, 30, 30, 15].flatMap((second) => epoch3(second, ONE)));
    expect(result.times).toEqual([START, START + 15, START + 30]);
    expect(result.codes).toContain('epoch-out-of-order');
    expect(result.isIncomplete).toBe(false);
  });

  it('leaves out an epoch on a day that does not exist', async () => {
    const result = await rinex3(epoch3(0, ONE, { minute: '2021 02 30 05 06' }), epoch3(0, ONE));
    expect(result.times).toEqual([START]);
    expect(result.warnings).toMatchObject([{ code: 'damaged-record', line: 4, leftOut: true }]);
  });
});

describe('the header', () => {
  const position = (text: string) => labelled(text, 'APPROX POSITION XYZ');

  it('gives the station, with its eccentricity as east, north and up', async () => {
    const { pieces } = await withHeader(
      GPS_L1,
      labelled('0012', 'MARKER NAME'),
      labelled(`${'5'.padEnd(20)}UBLOX M8T`, 'REC # / TYPE / VERS'),
      labelled(`${'7'.padEnd(20)}TRM57971.00 TZGD`, 'ANT # / TYPE'),
      position(' -2352000.1000  5397000.2000  2446000.3000'),
      labelled('        1.5000        0.0100       -0.0200', 'ANTENNA: DELTA H/E/N'),
    );
    expect(pieces[0].header).toEqual({
      markerName: '0012',
      receiverType: 'UBLOX M8T',
      receiverSerial: '5',
      antennaSerial: '7',
      antennaType: 'TRM57971.00     TZGD',
      approximatePosition: [-2_352_000.1, 5_397_000.2, 2_446_000.3],
      eccentricityM: [0.01, -0.02, 1.5],
    });
  });

  it.each([
    ['wrong-type-count', [types3('G', 'C1C L1C', 3)]],
    ['clipped-label', [GPS_L1.slice(0, 72)]],
    ['unknown-label', [GPS_L1, labelled('12', 'ELEVATION MASK')]],
    ['no-header-position', [GPS_L1, position('        0.0000        0.0000        0.0000')]],
    ['no-header-position', [GPS_L1, position('       22.7000      113.5500        5.0000')]],
    ['phase-centre-applied', [GPS_L1, labelled('G PROGRAM igs20.atx', 'SYS / PCVS APPLIED')]],
  ])('recovers with the warning %s', async (code, lines) => {
    const result = await withHeader(...lines);
    expect(result.track('G01 1C')).toMatchObject({ code: [2e7], phase: [1e8] });
    expect(result.pieces[0].header.approximatePosition).toBeUndefined();
    expect(result.codes).toEqual([code]);
    expect(result.isIncomplete).toBe(false);
  });

  it.each([
    ['header-not-ended', `${END_OF_HEADER}\n`],
    ['unknown-label', 'RINEX VERSION / TYPE'],
  ])('recovers with the warning %s from the loss of a label', async (code, lost) => {
    const result = await read(smallFile().replace(lost, ''));
    expect(result.times).toHaveLength(3);
    expect(result.codes).toEqual([code]);
  });

  it('reads a list of types that runs over two lines', async () => {
    const first = 'C1C L1C D1C S1C C2W L2W D2W S2W C2L L2L D2L S2L C5Q';
    const lines = [types3('G', first, 14), labelled('       L5Q', 'SYS / # / OBS TYPES')];
    const values = Array.from({ length: 14 }, (_, at) => at + 1);
    const result = await read(textOf(header('3.04', lines), epoch3(0, { G01: values })));
    expect(result.track('G01 5Q')).toMatchObject({ code: [13], phase: [14] });
  });

  it('is refused without types', async () => {
    expect((await withHeader()).codes).toEqual(['no-observation-types']);
  });
});

describe('events', () => {
  it('start a new piece when the antenna changes', async () => {
    const raised = labelled('        0.2500        0.0000        0.0000', 'ANTENNA: DELTA H/E/N');
    const { pieces } = await rinex3(epoch3(0, ONE), event3(4, raised), epoch3(30, ONE));
    expect(pieces.map((piece) => piece.header.eccentricityM)).toEqual([undefined, [0, 0, 0.25]]);
  });

  it('change the types of RINEX 2', async () => {
    const result = await rinex2(
      [types2('C1 L1')],
      epoch2(0, { G01: [1, 2] }),
      [`${' '.repeat(28)}4  2`, labelled('splice', 'COMMENT'), types2('L1 S1 C1')],
      epoch2(30, { G01: [4, 45, 3] }),
    );
    expect(result.track('G01 1C')).toMatchObject({ code: [1, 3], phase: [2, 4] });
    expect(result.codes).toEqual([]);
  });

  it('start a new site under its own name', async () => {
    const site = event3(3, labelled('GD01', 'MARKER NAME'));
    const { pieces } = await read(smallFile() + textOf(site, epoch3(30, ONE)));
    expect(pieces.map((piece) => piece.header.markerName)).toEqual(['GD07', 'GD01']);
  });

  it('are no epochs: comments, external events and lists of slips', async () => {
    const result = await rinex3(
      epoch3(0, ONE),
      event3(4, labelled('> 2021 03 04 05 06  5.0000000  0  1', 'COMMENT')),
      epoch3(10, {}, { flag: 5 }),
      epoch3(20, { G01: [null, 3] }, { flag: 6 }),
      epoch3(30, ONE),
    );
    expect(result.pieces).toHaveLength(1);
    expect(result.times).toEqual([START, START + 30]);
    expect(result.isIncomplete).toBe(false);
  });

  it('warn of a moving antenna', async () => {
    expect((await rinex3(event3(2), epoch3(0, ONE))).codes).toEqual(['antenna-moving']);
  });
});
