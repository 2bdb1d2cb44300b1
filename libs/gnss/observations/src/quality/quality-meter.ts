import { group, groups, sum } from 'd3-array';
import type { Observations, Track } from '../observations';
import { isFirstBand, isSolvedSystem, systemOf } from '../signals';
import { sliceEpochs } from '../slice';
import { carriersOf, pairFor } from './carriers';
import { EpochRegister } from './epoch-register';
import type { ObservationQuality, SignalQuality, SystemQuality } from './observation-quality';
import { TrackMeter } from './track-meter';

const SYSTEM_ORDER = 'GRECJSI';

/** Measures one receiver's data piece by piece, keeping only the epochs' times and running sums. */
export class QualityMeter {
  private readonly epochs = new EpochRegister();
  private readonly meters = new Map<string, TrackMeter>();

  /** Pieces may overlap and come in any order. Arcs run on between pieces that follow each other. */
  add(observations: Observations): void {
    const { origin, epochS } = observations;
    let first = 0;
    for (let at = 0; at <= epochS.length; at++) {
      if (at < epochS.length && this.epochs.add(origin + epochS[at])) continue;
      if (first < at) this.addTracks(sliceEpochs(observations, first, at));
      first = at + 1;
    }
  }

  /** Call it after the last piece. Undefined without any epoch. */
  figures(): ObservationQuality | undefined {
    const coverage = this.epochs.coverage();
    if (!coverage) return undefined;
    const meters = [...this.meters.values()];
    for (const meter of meters) meter.multipath.close();
    const firstBand = meters.filter(
      ({ satellite, signal }) =>
        isSolvedSystem(systemOf(satellite)) && isFirstBand(systemOf(satellite), signal),
    );
    return {
      ...coverage,
      slips: countSlips(meters),
      ...pooledFigures(firstBand),
      isDualFrequency:
        2 * sum(firstBand, (meter) => meter.pairedPhases) > sum(firstBand, (meter) => meter.phases),
      systems: systemFigures(meters),
    };
  }

  private addTracks(observations: Observations): void {
    for (const tracks of group(observations.tracks, (track) => track.satellite).values()) {
      const carriers = carriersOf(tracks);
      for (const track of tracks) {
        const meter = this.meterOf(track);
        const { own, partner } = pairFor(track, carriers);
        meter.count(observations, track);
        if (own) meter.compare(observations, track, own, partner);
      }
    }
  }

  private meterOf({ satellite, signal }: Track): TrackMeter {
    let meter = this.meters.get(satellite + signal);
    if (!meter) this.meters.set(satellite + signal, (meter = new TrackMeter(satellite, signal)));
    return meter;
  }
}

/** The figures of data that is all at hand. Undefined without any epoch. */
export function measureQuality(observations: Observations): ObservationQuality | undefined {
  const meter = new QualityMeter();
  meter.add(observations);
  return meter.figures();
}

function countSlips(meters: TrackMeter[]): number {
  return sum(
    group(meters, (meter) => meter.satellite).values(),
    (ofSatellite) => new Set(ofSatellite.flatMap((meter) => [...meter.slipTimes])).size,
  );
}

function pooledFigures(meters: TrackMeter[]): Pick<SignalQuality, 'multipathM' | 'strengthDbHz'> {
  const freedoms = sum(meters, ({ multipath }) => multipath.freedoms);
  const squaresM2 = sum(meters, ({ multipath }) => multipath.squaresM2);
  const strengths = sum(meters, (meter) => meter.strengths);
  const strengthSumDbHz = sum(meters, (meter) => meter.strengthSumDbHz);
  return {
    multipathM: freedoms > 0 ? Math.sqrt(squaresM2 / freedoms) : undefined,
    strengthDbHz: strengths > 0 ? strengthSumDbHz / strengths : undefined,
  };
}

function signalFigures(meters: TrackMeter[]): SignalQuality[] {
  return groups(meters, (meter) => meter.signal)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([signal, ofSignal]) => ({
      signal,
      satellites: ofSignal.length,
      codes: sum(ofSignal, (meter) => meter.codes),
      phases: sum(ofSignal, (meter) => meter.phases),
      slips: countSlips(ofSignal),
      ...pooledFigures(ofSignal),
    }));
}

function systemFigures(meters: TrackMeter[]): SystemQuality[] {
  return groups(meters, (meter) => systemOf(meter.satellite))
    .sort(([a], [b]) => SYSTEM_ORDER.indexOf(a) - SYSTEM_ORDER.indexOf(b))
    .map(([system, ofSystem]) => ({
      system,
      satellites: new Set(ofSystem.map((meter) => meter.satellite)).size,
      signals: signalFigures(ofSystem),
    }));
}
