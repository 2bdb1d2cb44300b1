import { DAY_S, type Ecef, type GpsTime } from '@groundshift/geodesy';
import type { Satellite } from './constellations';
import { type SatelliteState, trueState } from './true-orbit';

/** A cubic through samples this far apart follows an orbit to 0.2 mm, alike for all stations. */
export const NODE_SPACING_S = 30;

const NODES_PER_DAY = DAY_S / NODE_SPACING_S;
const VALUES_PER_NODE = 4;
/** A cubic needs one node before its interval and two after. */
const EXTRA_NODES = 3;
/** A day's passes reach into the day before, and a span may cross midnight. */
const DAYS_KEPT = 3;

/** One satellite's true states, sampled once a day for all stations. */
export class OrbitTable {
  private readonly days = new Map<number, Float64Array>();
  private values: Float64Array = new Float64Array(0);
  private firstNode = Infinity;

  constructor(readonly satellite: Satellite) {}

  /** The sine of the elevation at the time `node · NODE_SPACING_S`, light time aside. */
  sineOfElevation(node: number, place: Ecef, up: Ecef): number {
    const at = this.locate(node) + VALUES_PER_NODE;
    const x = this.values[at] - place[0];
    const y = this.values[at + 1] - place[1];
    const z = this.values[at + 2] - place[2];
    return (x * up[0] + y * up[1] + z * up[2]) / Math.sqrt(x * x + y * y + z * z);
  }

  /** The state at `second + offsetS`, in two parts because one double would round to 0.1 µs. */
  interpolate(second: GpsTime, offsetS: number, state: SatelliteState): void {
    const node = Math.floor((second + offsetS) / NODE_SPACING_S);
    const u = (second - node * NODE_SPACING_S + offsetS) / NODE_SPACING_S;
    const at = this.locate(node);
    const { values } = this;
    const w0 = (u * (u - 1) * (2 - u)) / 6;
    const w1 = ((u * u - 1) * (u - 2)) / 2;
    const w2 = (u * (u + 1) * (2 - u)) / 2;
    const w3 = (u * (u * u - 1)) / 6;
    state.xM = w0 * values[at] + w1 * values[at + 4] + w2 * values[at + 8] + w3 * values[at + 12];
    state.yM =
      w0 * values[at + 1] + w1 * values[at + 5] + w2 * values[at + 9] + w3 * values[at + 13];
    state.zM =
      w0 * values[at + 2] + w1 * values[at + 6] + w2 * values[at + 10] + w3 * values[at + 14];
    state.clockS =
      w0 * values[at + 3] + w1 * values[at + 7] + w2 * values[at + 11] + w3 * values[at + 15];
  }

  /** Selects the node's day, and gives the index in `values` of the node before it. */
  private locate(node: number): number {
    if (node < this.firstNode || node >= this.firstNode + NODES_PER_DAY) {
      this.firstNode = Math.floor(node / NODES_PER_DAY) * NODES_PER_DAY;
      this.values = this.days.get(this.firstNode) ?? this.sampleDay(this.firstNode);
      this.days.delete(this.firstNode);
      this.days.set(this.firstNode, this.values);
      const [leastRecent] = this.days.keys();
      if (this.days.size > DAYS_KEPT) this.days.delete(leastRecent);
    }
    return (node - this.firstNode) * VALUES_PER_NODE;
  }

  private sampleDay(firstNode: number): Float64Array {
    const values = new Float64Array((NODES_PER_DAY + EXTRA_NODES) * VALUES_PER_NODE);
    for (let at = 0, node = firstNode - 1; at < values.length; at += VALUES_PER_NODE, node++) {
      const state = trueState(this.satellite, node * NODE_SPACING_S);
      values[at] = state.xM;
      values[at + 1] = state.yM;
      values[at + 2] = state.zM;
      values[at + 3] = state.clockS;
    }
    return values;
  }
}
