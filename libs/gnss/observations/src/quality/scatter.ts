/** A shorter stretch would lose most of its multipath to the fit. */
const FEWEST_SAMPLES = 8;

/** The scatter of a series about its mean, or about a line, pooled over separate stretches. */
export class Scatter {
  squaresM2 = 0;
  freedoms = 0;
  /** When the open stretch began. */
  startS = 0;
  private startM = 0;
  private hasSlope = false;
  private count = 0;
  private sumT = 0;
  private sumV = 0;
  private sumTT = 0;
  private sumTV = 0;
  private sumVV = 0;

  /** Ends the open stretch and begins another, whose first sample is to be added next. */
  restart(timeS: number, valueM: number, hasSlope: boolean): void {
    this.close();
    this.startS = timeS;
    this.startM = valueM;
    this.hasSlope = hasSlope;
  }

  add(timeS: number, valueM: number): void {
    const t = timeS - this.startS;
    const v = valueM - this.startM;
    this.count++;
    this.sumT += t;
    this.sumV += v;
    this.sumTT += t * t;
    this.sumTV += t * v;
    this.sumVV += v * v;
  }

  /** Adds the open stretch to the totals. */
  close(): void {
    const { count, sumT, sumV, hasSlope } = this;
    if (count >= FEWEST_SAMPLES) {
      const aboutMean = this.sumVV - (sumV * sumV) / count;
      const ofSlope = (this.sumTV - (sumT * sumV) / count) ** 2 / (this.sumTT - sumT ** 2 / count);
      this.squaresM2 += Math.max(0, hasSlope ? aboutMean - ofSlope : aboutMean);
      this.freedoms += count - (hasSlope ? 2 : 1);
    }
    this.count = this.sumT = this.sumV = this.sumTT = this.sumTV = this.sumVV = 0;
  }
}
