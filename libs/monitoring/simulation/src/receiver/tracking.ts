import { DAY_S, type GpsTime, RADIANS_PER_DEGREE, type TimeSpan } from '@groundshift/geodesy';
import { type Key, mix, signedUniform, subkey, uniform } from '../random/keyed-random';
import type { Scenario } from '../scenario/scenario';
import type { Site } from '../site/site';
import { NODE_SPACING_S, type OrbitTable } from '../sky/orbit-table';

const SHORTEST_GAP_S = 60;
const LONGEST_GAP_S = 600;
/** Receivers start a phase near the code; RTCM has room for only 1,171 m between them. */
const LARGEST_AMBIGUITY_CYCLES = 1000;
const LARGEST_SLIP_CYCLES = 40;
const ONE_CYCLE_SLIP_SHARE = 0.5;
const FIRST_BAND_ONLY_SLIP_SHARE = 0.5;
/** A satellite that has been up for longer than this never sets. */
const LONGEST_PASS_NODES = DAY_S / NODE_SPACING_S;

/** A run of epochs over which a satellite's ambiguities stay the same. */
export interface Arc {
  /** Indexes into the times; `end` is excluded. */
  first: number;
  end: number;
  /** Whether the receiver reports a loss of lock at the first epoch. */
  flagged: boolean;
  /** Identifies the acquisition of the satellite. */
  lockKey: Key;
  /** Counts the satellite's slips since the beginning of time. */
  slipNumber: number;
}

/** Events that fall once in each stretch of `spacingS`, at a random place in it. */
class RandomEvents {
  private readonly spacingS: number;

  constructor(
    private readonly key: Key,
    perDay: number,
  ) {
    this.spacingS = DAY_S / perDay;
  }

  timeOf(number: number): GpsTime {
    if (this.spacingS === Infinity) return -Infinity;
    return (number + uniform(this.key, number)) * this.spacingS;
  }

  /** The number of the last event at or before a time. */
  latest(time: GpsTime): number {
    const number = Math.floor(time / this.spacingS);
    return this.timeOf(number) <= time ? number : number - 1;
  }
}

/** A loss of signal that the scenario asks for. */
export interface Outage extends TimeSpan {
  satellite?: string;
}

/** What one receiver tracks and when it loses lock. Each answer depends on the time alone. */
export class Tracking {
  private readonly gaps: RandomEvents;
  private readonly gapLengthKey: Key;
  private readonly sineOfMask: number;

  constructor(
    private readonly site: Site,
    private readonly scenario: Scenario,
    private readonly outages: Outage[],
    private readonly intervalS: number,
  ) {
    this.gaps = new RandomEvents(subkey(site.key, 'gaps'), scenario.faults.gapsPerDay);
    this.gapLengthKey = subkey(site.key, 'gap lengths');
    this.sineOfMask = Math.sin(scenario.elevationMaskDeg * RADIANS_PER_DEGREE);
  }

  /** Whether the receiver records an epoch at all. */
  isRecording(time: GpsTime): boolean {
    const gap = this.gaps.latest(time);
    const lengthS =
      SHORTEST_GAP_S + (LONGEST_GAP_S - SHORTEST_GAP_S) * uniform(this.gapLengthKey, gap);
    return (
      time >= this.gaps.timeOf(gap) + lengthS &&
      !this.outages.some(({ satellite, start, end }) => !satellite && time >= start && time < end)
    );
  }

  /** `times` are ascending epochs at which the receiver records. */
  arcs(orbit: OrbitTable, times: Float64Array): Arc[] {
    const { id } = orbit.satellite;
    const key = subkey(this.site.key, id);
    const slips = new RandomEvents(subkey(key, 'slips'), this.scenario.faults.slipsPerDay);
    const flagKey = subkey(key, 'flags');
    const outages = this.outages.filter(({ satellite = id }) => satellite === id);
    const passAt = this.passFinder(orbit);
    const lockAt = (time: GpsTime): Key | undefined => {
      const pass = passAt(time);
      if (pass === undefined) return undefined;
      let outagesPast = 0;
      for (const { start, end } of outages) {
        if (time >= end) outagesPast++;
        else if (time >= start) return undefined;
      }
      return mix(mix(mix(key, pass), this.gaps.latest(time)), outagesPast);
    };

    const arcs: Arc[] = [];
    let arc: Arc | undefined;
    for (let index = 0; index < times.length; index++) {
      const time = times[index];
      const lockKey = lockAt(time);
      if (lockKey === undefined) continue;
      const slipNumber = slips.latest(time);
      if (arc?.end === index && arc.lockKey === lockKey && arc.slipNumber === slipNumber) {
        arc.end++;
        continue;
      }
      const before = time - this.intervalS;
      const flagged =
        !this.isRecording(before) ||
        lockAt(before) !== lockKey ||
        (slips.latest(before) !== slipNumber &&
          uniform(flagKey, slipNumber) >= this.scenario.faults.unflaggedShare);
      arc = { first: index, end: index + 1, flagged, lockKey, slipNumber };
      arcs.push(arc);
    }
    return arcs;
  }

  /** Gives the node at which the satellite rose, 0 if it never sets, or undefined if it is down. */
  private passFinder(orbit: OrbitTable): (time: GpsTime) => number | undefined {
    const { marker, frame } = this.site;
    const isUp = (node: number): boolean =>
      orbit.sineOfElevation(node, marker, frame.up) >= this.sineOfMask;
    let known = { rise: Infinity, last: -Infinity };
    return (time) => {
      const node = Math.floor(time / NODE_SPACING_S);
      if (node < known.rise || node > known.last) {
        if (!isUp(node)) return undefined;
        let rise = node;
        while (rise - 1 !== known.last && node - rise < LONGEST_PASS_NODES && isUp(rise - 1))
          rise--;
        if (rise - 1 === known.last) known.last = node;
        else known = { rise: node - rise < LONGEST_PASS_NODES ? rise : -Infinity, last: node };
      }
      return node - known.rise >= LONGEST_PASS_NODES ? 0 : known.rise;
    };
  }
}

/** The whole cycles in one signal's phase over an arc. */
export function ambiguityCycles(arc: Arc, signal: string, firstBand: boolean): number {
  const signalKey = subkey(arc.lockKey, signal);
  const acquired = Math.round(LARGEST_AMBIGUITY_CYCLES * signedUniform(signalKey, -1));
  // Every other slip undoes the one before, so that no sum over the past is needed.
  if (arc.slipNumber % 2 === 0) return acquired;
  const slipKey = mix(arc.lockKey, arc.slipNumber);
  if (!firstBand && uniform(slipKey, 0) < FIRST_BAND_ONLY_SLIP_SHARE) return acquired;
  const largest = uniform(slipKey, 1) < ONE_CYCLE_SLIP_SHARE ? 1 : LARGEST_SLIP_CYCLES;
  const size = largest * signedUniform(signalKey, arc.slipNumber);
  return acquired + (size < 0 ? Math.floor(size) : Math.floor(size) + 1);
}
