import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { median } from 'd3-array';
import { CENTRE_FREQUENCY, type Track } from './observations';
import { frequencyHz, needsFrequencyNumber, systemOf } from './signals';

/** −7 to 6 are in use. Until 2005 they went up to 24. */
const LOWEST_NUMBER = -7;
const HIGHEST_NUMBER = 24;
/** Neighbouring frequencies differ by 0.035%, which over this change of range is 17 m. */
const LEAST_CHANGE_M = 50_000;
const FEWEST_CHANGES = 3;
const MOST_CHANGES = 40;
/** This share of the changes must give one whole number, to within the tolerance. */
const LEAST_AGREEMENT = 2 / 3;
const TOLERANCE = 0.25;

export function isFrequencyNumber(value: number): boolean {
  return Number.isInteger(value) && value >= LOWEST_NUMBER && value <= HIGHEST_NUMBER;
}

/** A GLONASS track under the given number, with every phase in cycles of that frequency. */
export function withFrequencyNumber(track: Track, frequencyNumber: number): Track {
  const { signal, phaseCycles, lossOfLock } = track;
  if (!lossOfLock.some((flags) => flags & CENTRE_FREQUENCY)) return { ...track, frequencyNumber };
  const scale =
    (frequencyHz('R', signal, frequencyNumber) ?? NaN) / (frequencyHz('R', signal, 0) ?? NaN);
  return {
    ...track,
    frequencyNumber,
    phaseCycles: phaseCycles.map((cycles, row) =>
      lossOfLock[row] & CENTRE_FREQUENCY ? cycles * scale : cycles,
    ),
    lossOfLock: lossOfLock.map((flags) => flags & ~CENTRE_FREQUENCY),
  };
}

/** The cycles that the phase turns per metre of code, as a frequency number with its fraction. */
function apparentNumbers({ signal, codeM, phaseCycles, lossOfLock }: Track): number[] {
  const [centreHz, nextHz] = [0, 1].map((number) => frequencyHz('R', signal, number) ?? NaN);
  const numbers: number[] = [];
  for (let from = -1, to = 0; to < codeM.length && numbers.length < MOST_CHANGES; to++) {
    if (Number.isNaN(codeM[to] + phaseCycles[to]) || lossOfLock[to] & CENTRE_FREQUENCY) continue;
    if (from < 0) from = to;
    const changeM = codeM[to] - codeM[from];
    if (Math.abs(changeM) < LEAST_CHANGE_M) continue;
    const hertz = ((phaseCycles[to] - phaseCycles[from]) / changeM) * SPEED_OF_LIGHT_M_PER_S;
    numbers.push((hertz - centreHz) / (nextHz - centreHz));
    from = to;
  }
  return numbers;
}

/**
 * The frequency number that one GLONASS satellite's tracks show by themselves, from any receivers.
 * It takes some minutes of data, and is undefined unless they leave no doubt.
 */
export function measureFrequencyNumber(tracks: Track[]): number | undefined {
  const numbers = tracks
    .filter(({ satellite, signal }) => needsFrequencyNumber(systemOf(satellite), signal))
    .flatMap(apparentNumbers);
  const number = Math.round(median(numbers) ?? NaN) + 0;
  const agreeing = numbers.filter((one) => Math.abs(one - number) < TOLERANCE).length;
  const isClear = agreeing >= FEWEST_CHANGES && agreeing >= LEAST_AGREEMENT * numbers.length;
  return isClear && isFrequencyNumber(number) ? number : undefined;
}
