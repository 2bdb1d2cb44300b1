import { type GpsTime, YEAR_S } from '@groundshift/geodesy';
import { byComponent, type ByComponent, type Series } from '../series';
import type { NoiseFilter } from './noise-filter';
import { NoiseFit } from './noise-fit';
import { cautiousScale, STATED_SIGMA_FREEDOM } from './sigma-scale';
import { columnOf, termAt, type Term } from './terms';

export interface Estimate {
  value: ByComponent;
  sigma: ByComponent;
}

/** The same terms fitted to east, north and up, each under its own noise. */
export class MotionFit {
  readonly fits: ByComponent<NoiseFit>;
  /** The factors on the filters' noise that the residuals call for. */
  readonly scale: ByComponent;

  constructor(
    readonly series: Series,
    readonly terms: readonly Term[],
    filters: ByComponent<NoiseFilter>,
  ) {
    const columns = terms.map((term) => columnOf(term, series));
    const fits = byComponent(
      (component) => new NoiseFit(filters[component], series.offsetMm[component], columns),
    );
    this.fits = fits;
    this.scale = byComponent((component) =>
      cautiousScale(fits[component].squares, fits[component].freedom),
    );
  }

  /** The degrees of freedom behind `scale`. */
  get freedom(): number {
    return this.fits.up.freedom + STATED_SIGMA_FREEDOM;
  }

  /** As the scale is estimated, sigmas are those of Student's t, and wider by this factor. */
  get widening(): number {
    return Math.sqrt(this.freedom / (this.freedom - 2));
  }

  /** A weighted sum of the terms. */
  estimate(weightOf: (term: Term) => number): Estimate {
    const weights = this.terms.map(weightOf);
    const sums = byComponent((component) => this.fits[component].estimate(weights));
    return {
      value: byComponent((component) => sums[component].value),
      sigma: byComponent(
        (component) => sums[component].sigma * this.scale[component] * this.widening,
      ),
    };
  }

  sizeOf(term: Term): Estimate {
    return this.estimate((other) => (other === term ? 1 : 0));
  }

  /** In mm/yr, from the first solution to the last, without steps and cycles. */
  meanRate(): Estimate {
    const { time } = this.series;
    const last = time[time.length - 1];
    const years = (last - time[0]) / YEAR_S;
    return this.estimate((term) => (term.kind === 'ramp' ? termAt(term, last) / years : 0));
  }

  /** The fitted offsets in mm as a function of time, from all the terms or from some. */
  curve(includes: (term: Term) => boolean = () => true): (time: GpsTime) => ByComponent {
    const parts = this.terms
      .filter(includes)
      .map((term) => ({ term, size: this.sizeOf(term).value }));
    return (time) => {
      const sum = { east: 0, north: 0, up: 0 };
      for (const { term, size } of parts) {
        const unit = termAt(term, time);
        sum.east += unit * size.east;
        sum.north += unit * size.north;
        sum.up += unit * size.up;
      }
      return sum;
    };
  }
}
