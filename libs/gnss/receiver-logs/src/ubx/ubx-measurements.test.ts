import { gpsTimeOf } from '@groundshift/geodesy';
import { describe, expect, it } from 'vitest';
import { decode } from '../decoding.fixture';
import { rawx, ubxFrame, type RawxSignal } from './ubx.fixture';
import { RXM_RAWX } from './ubx-messages';

const START = gpsTimeOf(2025, 4, 25, 6);

describe('RXM-RAWX', () => {
  it.each<[string, number, RawxSignal[], number[]]>([
    ['an old lock at the start is no slip', 1, [{}, {}], [0, 0]],
    ['a young one is', 1, [{ lockMs: 500 }, { lockMs: 1500 }], [1, 0]],
    ['a lock time that falls is a slip', 1, [{}, { lockMs: 900 }, { lockMs: 1900 }], [0, 1, 0]],
    ['so is one that grows too little', 30, [{ lockMs: 5000 }, { lockMs: 20_000 }], [1, 1]],
    ['a full counter is none, even after minutes', 300, [{}, {}], [0, 0]],
    ['an unresolved half cycle is only marked', 1, [{}, { status: 3 }, {}], [0, 2, 0]],
    [
      'subtracting half a cycle is a slip',
      1,
      [{}, { status: 15 }, { status: 15 }, {}],
      [0, 1, 0, 1],
    ],
    [
      'a slip waits for the next phase',
      1,
      [{}, { lockMs: 10, status: 1 }, { lockMs: 1010 }],
      [0, 0, 1],
    ],
  ])('%s', (_, intervalS, signals, flags) => {
    const log = signals.map((signal, at) => rawx(START + at * intervalS, [signal]));
    expect([...decode(log).observations.tracks[0].lossOfLock]).toEqual(flags);
  });

  it('keeps the flag of an epoch that is sent twice', () => {
    const slipped = rawx(START + 1, [{ lockMs: 10 }]);
    const { observations } = decode([Buffer.concat([rawx(START, [{}]), slipped, slipped])]);
    expect([...observations.tracks[0].lossOfLock]).toEqual([0, 1]);
  });

  it('leaves out what the receiver marks as invalid', () => {
    const log = [rawx(START, [{ status: 1 }]), rawx(START + 1, [{ status: 6 }])];
    const [{ codeM, phaseCycles }] = decode(log).observations.tracks;
    expect([...codeM, ...phaseCycles]).toEqual([2e7, NaN, NaN, 1e8]);
  });

  it.each([
    ['generation 8', [], [1e8, NaN, NaN, NaN]],
    ['generation 9, which a second band reveals', [{ signalId: 3 }], [1e8, 1e8, 1e8, NaN]],
  ])('keeps the phases that are steady enough for %s', (_, others, phases) => {
    const log = [5, 6, 14, 15].map((phaseNoise, at) =>
      rawx(START + at, [{ phaseNoise }, ...others]),
    );
    expect([...decode(log).observations.tracks[0].phaseCycles]).toEqual(phases);
  });

  it("reads QZSS's L1C/B", () => {
    const { observations } = decode([rawx(START, [{ satellite: 'J04', signalId: 12 }])]);
    expect(observations.tracks).toMatchObject([{ satellite: 'J04', signal: '1E' }]);
  });

  it('names epochs from before the receiver had a date, and a message that is too short', () => {
    const short = ubxFrame(RXM_RAWX, rawx(START + 1, [{}]).subarray(6, 40));
    const { times, warnings } = decode([rawx(12, [{}]), rawx(START, [{}]), short], {
      fileName: 'a',
    });
    expect(times).toEqual([START]);
    expect(warnings).toMatchObject([
      { code: 'no-receiver-time' },
      { message: 'a, byte 112: UBX RXM-RAWX is left out: it is too short.', leftOut: true },
    ]);
  });
});
