import type { Warning } from '@groundshift/diagnostics';
import type { Ecef, Enu, TimeSpan } from '@groundshift/geodesy';
import type { SamplingGrid } from '@groundshift/observations';
import { type OrbitData, OrbitSource } from '@groundshift/orbits';
import type { SolverSettings } from '@groundshift/solutions';
import type { SkyLayout } from '../sky/rows';
import { openSky, type Sky } from '../sky/sky';
import type { Carrier } from '../station/carrier';
import type { Base } from '../station/reduce';

/** A reference's residuals against the hub, by row. The hub's own are zero. */
export interface NetworkReference {
  id: string;
  marker: Ecef;
  /** First-band `V`. NaN where its integer is not validated. */
  residualM: Float64Array;
  /** The part of `residualM` that is the ionosphere's. */
  ionosphereM: Float64Array;
  /** The share of its baseline's phases that have residuals. */
  fixedShare: number;
  /** East, north and up variances of `marker`, if it was estimated, or had moved and was solved afresh. */
  movedM2?: number[];
  /** The shifts that were taken off its phases, with the uncertainty of their sizes. */
  doubts?: (TimeSpan & { sigmaM: Enu })[];
  phaseCentre?: Base['phaseCentre'];
}

/** All that the monitors of one session need from the references. */
export interface ResidualProduct {
  session: TimeSpan;
  settings: SolverSettings;
  layout: SkyLayout;
  orbits: OrbitData;
  /** What `direct` is solved against. Absent when nothing can be solved. */
  master?: Base & { grid?: SamplingGrid };
  /**
   * What `dual` and the residuals are counted from: the master, unless another dual-frequency
   * reference has more data. As `Σα = 1`, it is only a datum of the corrected solutions.
   */
  hub?: Base;
  /** The hub's first band with its gaps filled from another reference, which the residuals then count from. */
  patchedHub?: Carrier;
  /** Those with residuals, in the table's order. */
  references: NetworkReference[];
  /** The root mean square of the double-differenced ionosphere per metre of baseline, if measured. */
  ionospherePerM?: number;
  /** Why there is no master. */
  obstacle?: Warning;
}

/** A product with its satellites' states, which serve all its monitors. */
export interface Session {
  product: ResidualProduct;
  sky: Sky;
}

export function openSession(product: ResidualProduct): Session {
  return { product, sky: openSky(product.layout, new OrbitSource(product.orbits)) };
}
