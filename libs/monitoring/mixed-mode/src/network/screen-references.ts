import type { Warning } from '@groundshift/diagnostics';
import { type Ecef, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import {
  isFirstBand,
  type Observations,
  type SamplingGrid,
  samplingGrid,
  sliceObservations,
  systemOf,
} from '@groundshift/observations';
import {
  explainMisplaced,
  type Misplaced,
  offsetOf,
  type ReferenceData,
} from '@groundshift/stations';
import { markerBelow } from '../baseline/locate';
import { commonIntervalS, describeGrid } from '../sky/epochs';
import { dataFault } from '../station/data-fault';
import { absolutePosition } from './absolute-position';
import type { ProductInput } from './build-product';

export interface Screening {
  usable: ReferenceData[];
  /** Why each of the others is left out, by its id. */
  causes: Map<string, string>;
  warnings: Warning[];
  /** Worth giving only if the baselines do not name the station, which they do more exactly. */
  remarks: Warning[];
}

/** A first look at this much data clears nearly every reference, at little cost. */
const GLANCE_S = HOUR_S / 4;
/** What a position from codes alone may be off by: with two bands, and with one under a strong ionosphere. */
const CODE_TOLERANCE = {
  dual: { horizontalM: 8, verticalM: 15 },
  single: { horizontalM: 30, verticalM: 80 },
};
/** From further off, the satellites are seen in other directions than modelled, and even short baselines fail. */
const FARTHEST_USABLE_M = 3000;

function hasSecondCode({ tracks }: Observations): boolean {
  return tracks.some(
    ({ satellite, signal, codeM }) =>
      !isFirstBand(systemOf(satellite), signal) && codeM.some(Number.isFinite),
  );
}

/** Where a reference's codes put its marker, if that is clearly not at its coordinates. */
function misplacement(
  reference: ReferenceData,
  { session, orbits, settings }: ProductInput,
): Misplaced[] {
  const { id, marker, equipment } = reference;
  const observations = sliceObservations(reference.observations, session);
  if (observations.epochS.length === 0) return [];
  const tolerance = CODE_TOLERANCE[hasSecondCode(observations) ? 'dual' : 'single'];
  const locate = (span: TimeSpan, systems = settings.systems, near?: Ecef): Ecef | undefined => {
    const antenna = absolutePosition(sliceObservations(observations, span), orbits, {
      span,
      systems,
      near,
    });
    return antenna && markerBelow(antenna, equipment);
  };
  const isNear = (found: Ecef): boolean => {
    const { horizontalM, verticalM } = offsetOf({ marker, found });
    return horizontalM <= tolerance.horizontalM && Math.abs(verticalM) <= tolerance.verticalM;
  };
  const start = Math.round(
    observations.origin + observations.epochS[observations.epochS.length >> 1],
  );
  const glanced = locate(
    { start: start - GLANCE_S / 2, end: start + GLANCE_S / 2 },
    settings.systems.slice(0, 1),
    marker,
  );
  const found = glanced && isNear(glanced) ? undefined : locate(session);
  return found && !isNear(found) ? [{ id, marker, found }] : [];
}

/** A reference that meets no other, where the others have stations to work with or it has none itself. */
function strayGrids(references: ReferenceData[], monitorGrids: SamplingGrid[]): Warning[] {
  const timed = references.flatMap(({ id, observations }) => {
    const grid = samplingGrid(observations);
    return grid ? { id, grid } : [];
  });
  const meets = (grid: SamplingGrid, others: SamplingGrid[]): boolean =>
    others.some((other) => commonIntervalS(grid, other) < Infinity);
  return timed.flatMap(({ id, grid }) => {
    const others = timed.filter((other) => other.id !== id).map((other) => other.grid);
    if (meets(grid, [...others, ...monitorGrids])) return [];
    // Where nobody meets anybody, the one that keeps to the whole minute is not at fault.
    const usual = [...others, ...monitorGrids].find(
      (other, at, all) =>
        meets(other, all.toSpliced(at, 1)) || (other.offsetS === 0 && grid.offsetS !== 0),
    );
    const isAlone = others.length === 0 && grid.offsetS === 0;
    if (!usual || isAlone) return [];
    const message = `reference ${id} shares no epoch with the other stations: it samples ${describeGrid(grid)}, and they ${describeGrid(usual)}; record at the same times, or at 1 s`;
    return { code: 'no-common-epochs', station: id, message };
  });
}

/**
 * Leaves out the references whose own data or coordinates are at fault, and names that fault, before
 * their baselines could put the blame on noise or on sound stations.
 */
export function screenReferences(given: ReferenceData[], input: ProductInput): Screening {
  const causes = new Map<string, string>();
  const warnings: Warning[] = [];
  const remarks: Warning[] = [];
  const leaveOut = (warning: Warning, ids = [warning.station ?? '']): void => {
    warnings.push({ ...warning, leftOut: true });
    for (const id of ids) causes.set(id, warning.message);
  };
  const remaining = (): ReferenceData[] => given.filter(({ id }) => !causes.has(id));
  for (const warning of given.flatMap((reference) => dataFault(reference) ?? [])) leaveOut(warning);
  for (const warning of strayGrids(remaining(), input.monitorGrids)) leaveOut(warning);

  const checked = remaining().filter(({ observations }) => observations.epochS.length > 0);
  const misplaced = checked.flatMap((reference) => misplacement(reference, input));
  const far = misplaced
    .filter((one) => offsetOf(one).horizontalM > FARTHEST_USABLE_M)
    .map(({ id }) => id);
  for (const { ids, hasPattern, ...warning } of explainMisplaced(
    misplaced,
    given,
    checked.length,
  )) {
    // A majority of sound references puts the others in their places.
    const isHopeless = 2 * far.length >= checked.length && ids.some((id) => far.includes(id));
    if (isHopeless) leaveOut(warning, ids);
    else (hasPattern ? warnings : remarks).push(warning);
  }
  return { usable: remaining(), causes, warnings, remarks };
}
