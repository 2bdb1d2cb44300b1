import { group } from 'd3-array';
import { indexRows } from '../sky/rows';
import { type Sky, tidesOver } from '../sky/sky';
import { type Carrier, emptyCarrier } from '../station/carrier';
import type { Base } from '../station/reduce';
import type { NetworkReference, Session } from './product';

/** Columns of consecutive sessions, end to end. A session that lacks its column gets NaN. */
function joinLengths(
  sessions: Session[],
  columnOf: (session: Session) => Float64Array | undefined,
): Float64Array {
  const joined = new Float64Array(sessions.reduce((sum, { sky }) => sum + sky.rowCount, 0)).fill(
    NaN,
  );
  let at = 0;
  for (const session of sessions) {
    joined.set(columnOf(session) ?? [], at);
    at += session.sky.rowCount;
  }
  return joined;
}

function joinCarriers(
  sessions: Session[],
  carrierOf: (session: Session) => Carrier | undefined,
): Carrier {
  const joined = emptyCarrier(sessions.reduce((sum, { sky }) => sum + sky.rowCount, 0));
  let at = 0;
  for (const session of sessions) {
    const carrier = carrierOf(session);
    for (const column of Object.keys(joined) as (keyof Carrier)[])
      joined[column].set(carrier?.[column] ?? [], at);
    at += session.sky.rowCount;
  }
  return joined;
}

function joinBases<B extends Base>(
  sessions: Session[],
  own: B,
  baseOf: (session: Session) => Base | undefined,
): B {
  const others = Object.keys(own.others).map(
    (band) => [band, joinCarriers(sessions, (one) => baseOf(one)?.others[band])] as const,
  );
  return {
    ...own,
    first: joinCarriers(sessions, (one) => baseOf(one)?.first),
    others: Object.fromEntries(others),
  };
}

function joinSkies(sessions: Session[], centre: Sky['centre']): Sky {
  const skies = sessions.map(({ sky }) => sky);
  const passes = [
    ...group(
      skies.flatMap((sky) => sky.passes),
      ({ channel, satellite }) => `${channel} ${satellite}`,
    ),
  ]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([, own]) => own);
  const rows = indexRows({ centre, epochs: skies.flatMap(({ epochs }) => epochs), passes });
  const motion = new Float64Array(skies.reduce((sum, sky) => sum + sky.motion.length, 0));
  let at = 0;
  for (const sky of skies) {
    motion.set(sky.motion, at);
    at += sky.motion.length;
  }
  return Object.assign(rows, { motion }, tidesOver(rows.epochs));
}

/**
 * A session with the data of the sessions around it, which helps to fix its integers but not to place
 * it. Those whose phases count from other references are left out.
 */
export function joinSessions(own: Session, around: Session[]): Session {
  const { product } = own;
  const { master, hub } = product;
  const alike = around.filter(
    (one) => one.product.master?.id === master?.id && one.product.hub?.id === hub?.id,
  );
  if (!master || alike.length === 0) return own;
  const all = [own, ...alike].sort((a, b) => a.product.session.start - b.product.session.start);
  const sky = joinSkies(all, own.sky.centre);
  const references = product.references.map((reference) => {
    const inSession = (one: Session): NetworkReference | undefined =>
      one.product.references.find(({ id }) => id === reference.id);
    return {
      ...reference,
      residualM: joinLengths(all, (one) => inSession(one)?.residualM),
      ionosphereM: joinLengths(all, (one) => inSession(one)?.ionosphereM),
    };
  });
  return {
    sky,
    product: {
      ...product,
      layout: sky,
      master: joinBases(all, master, (one) => one.product.master),
      hub: hub && joinBases(all, hub, (one) => one.product.hub),
      patchedHub: all.some((one) => one.product.patchedHub)
        ? joinCarriers(all, (one) => one.product.patchedHub ?? one.product.hub?.first)
        : undefined,
      references,
    },
  };
}
