import { OrbitSource } from '@groundshift/orbits';
import type { SolverSettings } from '@groundshift/solutions';
import { layOutSky } from '../sky/passes';
import { indexRows, type Rows } from '../sky/rows';
import type { Carrier } from '../station/carrier';
import type { Base } from '../station/reduce';
import type { ResidualProduct } from './product';

/** For each row of a layout, the same row in one that holds it and has the same epochs. */
function placesIn(wide: Rows, narrow: Rows): Int32Array {
  const epochCount = wide.epochs.length;
  const places = new Int32Array(narrow.rowCount);
  narrow.slots.forEach(({ satellite, channel }, slot) => {
    const same = wide.slots.findIndex(
      (one) => one.satellite === satellite && one.channel === channel,
    );
    for (let epoch = 0; epoch < epochCount; epoch++) {
      const row = narrow.rowAt[slot * epochCount + epoch];
      if (row >= 0) places[row] = wide.rowAt[same * epochCount + epoch];
    }
  });
  return places;
}

/** A product that was solved under a lower elevation mask, with only the rows that `settings` allow. */
export function raiseMask(product: ResidualProduct, settings: SolverSettings): ResidualProduct {
  const { master, hub, patchedHub, references, orbits } = product;
  if (!master) return { ...product, settings };
  const wide = indexRows(product.layout);
  const place = { centre: wide.centre, elevationMaskDeg: settings.elevationMaskDeg };
  const layout = layOutSky(place, wide.epochs, wide.slots, new OrbitSource(orbits));
  const places = placesIn(wide, indexRows(layout));
  const pick = <Column extends Float64Array | Uint8Array>(column: Column): Column => {
    const picked = column.slice(0, places.length) as Column;
    for (let row = 0; row < places.length; row++) picked[row] = column[places[row]];
    return picked;
  };
  const ofCarrier = (carrier: Carrier): Carrier => ({
    phaseM: pick(carrier.phaseM),
    codeM: pick(carrier.codeM),
    lockLosses: pick(carrier.lockLosses),
    halfCycle: pick(carrier.halfCycle),
    signal: pick(carrier.signal),
    fadeDb: carrier.fadeDb && pick(carrier.fadeDb),
  });
  const ofBase = <Station extends Base>(base: Station): Station => ({
    ...base,
    first: ofCarrier(base.first),
    others: Object.fromEntries(
      Object.entries(base.others).map(([band, carrier]) => [band, ofCarrier(carrier)]),
    ),
  });
  return {
    ...product,
    settings,
    layout,
    master: ofBase(master),
    hub: hub && ofBase(hub),
    patchedHub: patchedHub && ofCarrier(patchedHub),
    references: references.map((one) => ({
      ...one,
      residualM: pick(one.residualM),
      ionosphereM: pick(one.ionosphereM),
    })),
  };
}
