import {
  DAY_S,
  type Ecef,
  type Enu,
  fromEnu,
  type GpsTime,
  type LocalFrame,
  localFrame,
  RADIANS_PER_DEGREE,
  type TimeSpan,
  toEcef,
  toGeodetic,
  YEAR_S,
} from '@groundshift/geodesy';
import { SIMULATED_RECEIVER, type StationHeader } from '@groundshift/observations';
import type { Station } from '@groundshift/stations';
import { type Key, normal, subkey } from '../random/keyed-random';
import type { Scenario, StationScenario } from '../scenario/scenario';
import { type AntennaModel, antennaType } from './antenna';
import { solidEarthTideM } from './solid-earth-tide';

/** Straight lines between tides this far apart are good to 0.1 mm. */
const TIDE_SPACING_S = 300;
/** A header holds the receiver's own code position, so nothing can lean on it. */
const HEADER_POSITION_SIGMA_M = 1.5;

export interface MountedAntenna {
  from: GpsTime;
  model: AntennaModel;
  heightM: number;
}

function initialMarker({ ecefM, offsetM = [0, 0, 0] }: StationScenario, scenario: Scenario): Ecef {
  if (ecefM) return ecefM;
  const { latitudeDeg, longitudeDeg, heightM } = scenario.site;
  const origin = toEcef({
    latitudeRad: latitudeDeg * RADIANS_PER_DEGREE,
    longitudeRad: longitudeDeg * RADIANS_PER_DEGREE,
    heightM,
  });
  const onTangentPlane = toGeodetic(fromEnu([offsetM[0], offsetM[1], 0], origin));
  return toEcef({ ...onTangentPlane, heightM: heightM + offsetM[2] });
}

/** A station's monument and antennas: where they truly are, and what the records say. */
export class Site {
  /** At the scenario's start. */
  readonly marker: Ecef;
  readonly frame: LocalFrame;
  /** Ascending; the first has always been there. */
  readonly antennas: MountedAntenna[];

  constructor(
    readonly station: StationScenario,
    private readonly scenario: Scenario,
    private readonly start: GpsTime,
    readonly key: Key,
  ) {
    this.marker = initialMarker(station, scenario);
    this.frame = localFrame(this.marker);
    this.antennas = station.antennas
      .toSorted((a, b) => a.fromDay - b.fromDay)
      .map(({ fromDay, model, heightM }, index) => ({
        from: index === 0 ? -Infinity : start + Math.round(fromDay * DAY_S),
        model,
        heightM,
      }));
  }

  antennaAt(time: GpsTime): MountedAntenna {
    return this.antennas.findLast(({ from }) => from <= time) ?? this.antennas[0];
  }

  /** The marker's mean displacement over a span, or at a moment if the span is empty. No tide. */
  displacementM({ start, end }: TimeSpan): Enu {
    const years = ((start + end) / 2 - this.start) / YEAR_S;
    const along = (axis: number): number => {
      let millimetres = this.station.velocityMmPerYear[axis] * years;
      for (const { day, enuMm } of this.station.steps) {
        const time = this.start + Math.round(day * DAY_S);
        if (time <= start) millimetres += enuMm[axis];
        else if (time < end) millimetres += (enuMm[axis] * (end - time)) / (end - start);
      }
      return millimetres / 1000;
    };
    return [along(0), along(1), along(2)];
  }

  /** X, Y and Z of the antenna reference point at each time in turn, tide included. */
  antennaPositionsM(times: Float64Array): Float64Array {
    const positionsM = new Float64Array(3 * times.length);
    const tideAt = (node: number): Ecef =>
      this.scenario.solidEarthTide
        ? solidEarthTideM(this.marker, node * TIDE_SPACING_S)
        : [0, 0, 0];
    const { east, north, up } = this.frame;
    let node = NaN;
    let [before, after] = [this.marker, this.marker];
    for (let index = 0; index < times.length; index++) {
      const time = times[index];
      const wanted = Math.floor(time / TIDE_SPACING_S);
      if (wanted !== node) {
        before = wanted === node + 1 ? after : tideAt(wanted);
        after = tideAt(wanted + 1);
        node = wanted;
      }
      const share = time / TIDE_SPACING_S - node;
      const movedM = this.displacementM({ start: time, end: time });
      const raisedM = movedM[2] + this.antennaAt(time).heightM;
      for (let axis = 0; axis < 3; axis++) {
        const tideM = before[axis] + share * (after[axis] - before[axis]);
        const localM = movedM[0] * east[axis] + movedM[1] * north[axis] + raisedM * up[axis];
        positionsM[3 * index + axis] = this.marker[axis] + localM + tideM;
      }
    }
    return positionsM;
  }

  header(time: GpsTime): StationHeader {
    const { model, heightM } = this.station.staleHeader ? this.antennas[0] : this.antennaAt(time);
    const errorM = (axis: number): number =>
      HEADER_POSITION_SIGMA_M * normal(subkey(this.key, 'header'), axis);
    return {
      markerName: this.station.id,
      receiverType: SIMULATED_RECEIVER,
      antennaType: antennaType(model),
      approximatePosition: fromEnu([errorM(0), errorM(1), errorM(2)], this.marker),
      eccentricityM: [0, 0, heightM],
    };
  }

  tableEntry(): Station {
    const { id, role, blankInTable, tableErrorMm } = this.station;
    const [east, north, up] = tableErrorMm.map((millimetres) => millimetres / 1000);
    return {
      id,
      role,
      ...(blankInTable ? {} : { position: fromEnu([east, north, up], this.marker) }),
      antennaHistory: this.antennas.map(({ from, model, heightM }) => ({
        ...(Number.isFinite(from) ? { validFrom: from } : {}),
        antenna: antennaType(model),
        antennaHeightM: heightM,
      })),
    };
  }
}
