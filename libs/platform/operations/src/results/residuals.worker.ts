import { decodeResidualProduct, residualSeries } from '@groundshift/mixed-mode';
import type { ReportResiduals } from '@groundshift/report';

export function readResiduals(input: {
  product: Uint8Array;
  mostPoints: number;
}): ReportResiduals[] {
  return residualSeries(decodeResidualProduct(input.product), input.mostPoints);
}
