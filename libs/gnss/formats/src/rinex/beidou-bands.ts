import { groups, median, sort } from 'd3-array';
import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { frequencyHz, type SignalCode, type Track } from '@groundshift/observations';

/** B1I, B1C, B2I, B3I and B2a. */
const VERSION_2_SIGNALS: SignalCode[] = ['2I', '1X', '7I', '6I', '5X'];
/** From this version on, band 1 is B1C beyond doubt. */
const FIRST_VERSION_WITH_B1C = 3.035;
/** From this version on, B1I is band 2. */
const FIRST_VERSION_WITH_BAND_2 = 3.025;
/** The satellites before it do not send B1C. */
const FIRST_THIRD_GENERATION = 'C19';
/** Over a shorter change of range, code noise would blur B1I into B1C, which is 0.9% away. */
const LEAST_CHANGE_M = 200;
const TOLERANCE = 0.004;

/** The signals that a track may be, where its name leaves a doubt. */
function candidates(written: SignalCode, version: number): SignalCode[] {
  if (version < 3) return VERSION_2_SIGNALS;
  return written === '1X' && version < FIRST_VERSION_WITH_B1C ? ['1X', '2X'] : [];
}

/**
 * RINEX 2 does not define BeiDou, and converters number its bands as they please: band 2 is B1I to
 * some and B2I to others. And `1X`, which is B1C, was B1I in RINEX 3.02. So each such band is named
 * by the cycles that its phase turns per metre of code.
 */
export function nameBeidouBands(tracks: Track[], version: number): Track[] {
  const beidou = tracks.filter(
    ({ satellite, signal }) => satellite[0] === 'C' && candidates(signal, version).length > 0,
  );
  if (beidou.length === 0) return tracks;
  const measured = new Map<Track, SignalCode>();
  for (const [written, ofBand] of groups(beidou, ({ signal }) => signal)) {
    const measuredHz = median(ofBand.flatMap(frequenciesHz)) ?? NaN;
    const fits = (signal: SignalCode): boolean =>
      Math.abs(measuredHz / (frequencyHz('C', signal) ?? NaN) - 1) < TOLERANCE;
    const cannotBeB1C =
      version >= 3 &&
      version < FIRST_VERSION_WITH_BAND_2 &&
      ofBand.some(({ satellite }) => satellite < FIRST_THIRD_GENERATION);
    const signal = candidates(written, version).find(fits) ?? (cannotBeB1C ? '2X' : written);
    for (const track of ofBand) measured.set(track, signal);
  }
  const named = tracks.map((track) => ({ ...track, signal: measured.get(track) ?? track.signal }));
  const keyOf = ({ satellite, signal }: Track): string => satellite + signal;
  // Two bands of one satellite that both turn out to be the same signal keep the names they had.
  const areDistinct = new Set(named.map(keyOf)).size === named.length;
  return areDistinct ? sort(named, keyOf) : tracks;
}

function frequenciesHz({ codeM, phaseCycles }: Track): number[] {
  const frequencies = [];
  for (let from = 0, to = 1; to < codeM.length; to++) {
    const changeM = codeM[to] - codeM[from];
    if (Math.abs(changeM) < LEAST_CHANGE_M) continue;
    frequencies.push(((phaseCycles[to] - phaseCycles[from]) / changeM) * SPEED_OF_LIGHT_M_PER_S);
    from = to;
  }
  return frequencies;
}
