import { describe, expect, test } from 'vitest';
import { distanceM, type Ecef, type Enu, fromEnu } from '@groundshift/geodesy';
import { judgeStability, type Sighting } from './stability';

const CENTRE: Ecef = [4_201_577, 189_860, 4_779_065];
const PLACES: Record<string, Enu> = {
  A: [0, 0, 0],
  B: [10_000, 0, 0],
  C: [0, 10_000, 0],
  D: [-7000, -7000, 0],
};

function sighting(id: string, shiftM: Enu = [0, 0, 0], heldSigmaM?: number): Sighting {
  const held = fromEnu(PLACES[id], CENTRE);
  const heldM2 = heldSigmaM === undefined ? undefined : Array(3).fill(heldSigmaM ** 2);
  return { id, held, solved: fromEnu(shiftM, held), variancesM2: [1e-6, 1e-6, 9e-6], heldM2 };
}

describe('the references', () => {
  test('that differ by millimetres agree', () => {
    const { warnings, replacements } = judgeStability([
      sighting('A'),
      sighting('B', [0.005, 0, 0.01]),
      sighting('C', [0, -0.004, -0.01]),
    ]);
    expect([warnings, replacements.size]).toEqual([[], 0]);
  });

  test('outvote the hub if all of them seem to have moved alike', () => {
    const all = [sighting('A'), ...['B', 'C', 'D'].map((id) => sighting(id, [0, 0, 0.06]))];
    const { warnings, replacements } = judgeStability(all);
    expect(warnings).toMatchObject([{ code: 'reference-moved', station: 'A' }]);
    expect(distanceM(replacements.get('A')!, fromEnu([0, 0, -0.06], all[0].held))).toBeLessThan(
      0.001,
    );
  });

  test('without a majority blame nobody, and all become uncertain', () => {
    const { warnings, doubtsM2 } = judgeStability([
      sighting('A'),
      sighting('B', [0.05, 0, 0]),
      sighting('C', [0, 0.05, 0]),
    ]);
    expect(warnings).toMatchObject([{ code: 'references-disagree' }]);
    expect(Math.sqrt(doubtsM2.get('B')![0])).toBeCloseTo(0.05, 3);
  });

  test('with vague estimates do not outvote a surveyed one, and are placed anew', () => {
    const all = [
      sighting('A'),
      sighting('B', [0.04, 0.03, 0.05], 0.05),
      sighting('C', [0.04, 0.03, 0.05], 0.05),
    ];
    const { warnings, positions, replacements } = judgeStability(all);
    expect([warnings, [...replacements.keys()]]).toEqual([[], ['B', 'C']]);
    expect(distanceM(positions.get('A')!, all[0].held)).toBeLessThan(1e-6);
  });

  test('with precise estimates still name a surveyed one that sinks', () => {
    const all = [
      sighting('A'),
      sighting('B', [0, 0, 0.08], 0.002),
      sighting('C', [0, 0, 0.08], 0.002),
    ];
    expect(judgeStability(all).warnings).toMatchObject([{ code: 'reference-moved', station: 'A' }]);
  });
});
