import type { AntennaCalibration } from '@groundshift/antennas';
import { InputError, type Warning } from '@groundshift/diagnostics';
import {
  DAY_S,
  type Ecef,
  type Enu,
  fromEnu,
  type GpsTime,
  HOUR_S,
  type LocalFrame,
  parseGpsTime,
  type TimeSpan,
} from '@groundshift/geodesy';
import type {
  ObservationPiece,
  Observations,
  SatelliteId,
  SignalCode,
  SolvedSystem,
  StationHeader,
} from '@groundshift/observations';
import type { OrbitData } from '@groundshift/orbits';
import type { Station } from '@groundshift/stations';
import { Ionosphere } from './atmosphere/ionosphere';
import { Troposphere } from './atmosphere/troposphere';
import { cutSpan } from './cut-span';
import { type Key, mix, subkey } from './random/keyed-random';
import { glonassBiasSteps } from './receiver/glonass-biases';
import { measure } from './receiver/measure';
import { readClock } from './receiver/receiver-clock';
import { type Conditions, sight } from './receiver/sightings';
import { type Signal, trackedSignals, transmits } from './receiver/signal-plan';
import { ambiguityCycles, type Arc, type Outage, Tracking } from './receiver/tracking';
import { idleEvents } from './scenario/idle-events';
import { parseScenario, type Scenario, type ScenarioInput } from './scenario/scenario';
import { calibrationOf } from './site/antenna';
import { Site } from './site/site';
import { constellations } from './sky/constellations';
import { broadcastEphemerides, preciseOrbit } from './sky/orbit-products';
import { OrbitTable } from './sky/orbit-table';

/** Precise orbits reach this far past a span, so that interpolation is centred at its ends. */
const PRECISE_MARGIN_S = 2 * HOUR_S;
/** Changing an antenna takes the receiver off the air. */
const ANTENNA_CHANGE_S = 60;

/** The whole cycles in a phase, from the nominal epoch `start` up to but excluding `end`. */
export interface TrueAmbiguity extends TimeSpan {
  satellite: SatelliteId;
  signal: SignalCode;
  cycles: number;
}

/** What a receiver tracks of one satellite over a span. */
interface Pursuit {
  orbit: OrbitTable;
  signals: Signal[];
  arcs: Arc[];
}

/**
 * A network with known truth. Every value depends only on the scenario, the station and the time, so
 * spans may be asked for in any order or thread. Stations of one day are cheapest in a row.
 */
export class Simulation {
  readonly scenario: Scenario;
  readonly span: TimeSpan;
  /** The station table, with the errors and blanks that the scenario asks for. */
  readonly stations: Station[];
  /** Of the antennas in use. */
  readonly calibrations: AntennaCalibration[];
  /** What the scenario asks for in vain. */
  readonly warnings: Warning[];

  private readonly key: Key;
  private readonly sites: Map<string, Site>;
  private readonly orbits: OrbitTable[];
  private readonly network: { centre: Ecef; plane: LocalFrame };

  constructor(description: ScenarioInput) {
    const scenario = parseScenario(description);
    const start = parseGpsTime(scenario.start) ?? NaN;
    this.scenario = scenario;
    this.span = { start, end: start + scenario.days * DAY_S };
    this.key = mix(subkey(0, 'groundshift'), scenario.seed);
    const sites = scenario.stations.map(
      (station) => new Site(station, scenario, start, subkey(this.key, `station ${station.id}`)),
    );
    this.sites = new Map(sites.map((site) => [site.station.id, site]));
    this.stations = sites.map((site) => site.tableEntry());
    const models = sites.flatMap(({ antennas }) => antennas.map(({ model }) => model));
    this.calibrations = [...new Set(models)].map(calibrationOf);
    this.orbits = constellations(scenario.systems, start, subkey(this.key, 'sky')).map(
      (satellite) => new OrbitTable(satellite),
    );
    this.network = { centre: sites[0].marker, plane: sites[0].frame };
    const deaf = this.stations.find(({ id }) =>
      scenario.systems.every((system) => this.signals(id, system).length === 0),
    );
    if (deaf) {
      const reason = `${deaf.id} would track nothing; give it a first-band signal, such as 1C`;
      throw new InputError('bad-scenario', reason);
    }
    const satellites = this.orbits.map(({ satellite }) => satellite.id);
    this.warnings = idleEvents(scenario, satellites);
  }

  /** The scenario cut into spans of one length. */
  sessions(lengthS: number = DAY_S): TimeSpan[] {
    return cutSpan(this.span, lengthS);
  }

  /** What a station's receiver measures at its nominal epochs within a span. */
  observe(stationId: string, span: TimeSpan): Observations {
    const site = this.site(stationId);
    const { times, pursuits } = this.track(site, span);
    const conditions = this.conditions(site, times);
    const errors = { noise: this.scenario.noise, skyKey: subkey(this.key, 'sky') };
    const origin = Math.floor(span.start);
    return {
      origin,
      epochS: times.map((time, index) => time - origin + conditions.clock.tagOffsetS[index]),
      tracks: pursuits.flatMap(({ orbit, signals, arcs }) => {
        const sightings = sight(orbit, arcs, conditions);
        return signals.map((signal) =>
          measure(orbit.satellite, signal, sightings, conditions, errors),
        );
      }),
    };
  }

  /** What a station's files say at a time. Their position is metres off, as a receiver's own is. */
  header(stationId: string, time: GpsTime): StationHeader {
    return this.site(stationId).header(time);
  }

  /** `observe` with headers: a piece for each antenna, and none where nothing was recorded. */
  pieces(stationId: string, span: TimeSpan): ObservationPiece[] {
    const site = this.site(stationId);
    const changes = site.antennas.map(({ from }) => from);
    const starts = [span.start, ...changes.filter((time) => time > span.start && time < span.end)];
    return starts
      .map((start, index) => ({
        header: site.header(start),
        observations: this.observe(stationId, { start, end: starts[index + 1] ?? span.end }),
      }))
      .filter(({ observations }) => observations.epochS.length > 0);
  }

  /** The signals that a station's receiver is set to track. */
  signals(stationId: string, system: SolvedSystem): SignalCode[] {
    return trackedSignals(system, this.site(stationId).station, this.scenario).map(
      ({ code }) => code,
    );
  }

  /** The ephemerides that serve a span. */
  broadcastOrbits(span: TimeSpan): OrbitData {
    const key = subkey(this.key, 'broadcast');
    const ephemerides = this.orbits.flatMap(({ satellite }) =>
      broadcastEphemerides(satellite, span, this.scenario.broadcastErrorM, key),
    );
    return { ephemerides, precise: [] };
  }

  /** The true orbits every 15 minutes. */
  preciseOrbits({ start, end }: TimeSpan, marginS: number = PRECISE_MARGIN_S): OrbitData {
    const span = { start: start - marginS, end: end + marginS };
    const precise = this.orbits.map(({ satellite }) => preciseOrbit(satellite, span));
    return { ephemerides: [], precise };
  }

  /** How far the marker has moved since the start, as the mean over a span. */
  trueDisplacementM(stationId: string, span: TimeSpan): Enu {
    return this.site(stationId).displacementM(span);
  }

  /** The tide-free marker, as the mean over a span: what a static solution should find. */
  truePosition(stationId: string, span: TimeSpan): Ecef {
    const site = this.site(stationId);
    return fromEnu(site.displacementM(span), site.marker, site.frame);
  }

  /** The integers in `observe`'s phases. Their double differences are what a solver should fix. */
  trueAmbiguities(stationId: string, span: TimeSpan): TrueAmbiguity[] {
    const site = this.site(stationId);
    const { times, pursuits } = this.track(site, span);
    return pursuits.flatMap(({ orbit, signals, arcs }) =>
      signals.flatMap(({ code, firstBand }) =>
        arcs.map((arc) => ({
          satellite: orbit.satellite.id,
          signal: code,
          start: times[arc.first],
          end: times[arc.end - 1] + this.intervalS(stationId),
          cycles: ambiguityCycles(arc, code, firstBand),
        })),
      ),
    );
  }

  /** What a station's receiver adds to GLONASS's ranges for each step of the frequency number. */
  trueGlonassBiases(stationId: string): { phaseM: number; codeM: number } {
    return glonassBiasSteps(this.site(stationId));
  }

  intervalS(stationId: string): number {
    return this.site(stationId).station.intervalS ?? this.scenario.intervalS;
  }

  private site(stationId: string): Site {
    const site = this.sites.get(stationId);
    if (!site) throw new RangeError(`The scenario has no station ${stationId}`);
    return site;
  }

  private outages({ station, antennas }: Site): Outage[] {
    const asked = this.scenario.outages
      .filter((outage) => (outage.station ?? station.id) === station.id)
      .map(({ satellite, day, hours }) => {
        const start = this.span.start + Math.round(day * DAY_S);
        return { satellite, start, end: start + Math.round(hours * HOUR_S) };
      });
    const changes = antennas
      .slice(1)
      .map(({ from }) => ({ start: from - ANTENNA_CHANGE_S, end: from }));
    return [...asked, ...changes];
  }

  private track(site: Site, span: TimeSpan): { times: Float64Array; pursuits: Pursuit[] } {
    const { id, gridOffsetS } = site.station;
    const intervalS = this.intervalS(id);
    const tracking = new Tracking(site, this.scenario, this.outages(site), intervalS);
    const first = gridOffsetS + Math.ceil((span.start - gridOffsetS) / intervalS) * intervalS;
    const times = new Float64Array(Math.max(0, Math.ceil((span.end - first) / intervalS)))
      .map((_, index) => first + index * intervalS)
      .filter((time) => tracking.isRecording(time));
    const pursuits = this.orbits
      .map((orbit) => ({
        orbit,
        signals: trackedSignals(
          orbit.satellite.system,
          site.station,
          this.scenario,
          orbit.satellite.frequencyNumber,
        ).filter((signal) => transmits(orbit.satellite, signal)),
        arcs: tracking.arcs(orbit, times),
      }))
      .filter(({ signals, arcs }) => signals.length > 0 && arcs.length > 0);
    return { times, pursuits };
  }

  private conditions(site: Site, times: Float64Array): Conditions {
    const { scenario, key, network } = this;
    const [ionosphereKey, weatherKey] = [subkey(key, 'ionosphere'), subkey(key, 'weather')];
    return {
      site,
      times,
      clock: readClock(site.station.clock, subkey(site.key, 'clock'), times),
      antennaPositionsM: site.antennaPositionsM(times),
      ionosphere: new Ionosphere(scenario.ionosphere, ionosphereKey, network.plane, times),
      troposphere: new Troposphere(scenario.troposphere, weatherKey, network, site.marker, times),
    };
  }
}
