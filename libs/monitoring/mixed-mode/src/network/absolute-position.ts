import { type Ecef, type TimeSpan, WGS84_SEMI_MAJOR_AXIS_M } from '@groundshift/geodesy';
import type { Observations, SolvedSystem } from '@groundshift/observations';
import {
  type OrbitData,
  OrbitSource,
  screenEphemerides,
  sliceOrbitData,
} from '@groundshift/orbits';
import { ionosphereFreeFactor } from '../baseline/band-pair';
import { wavelengthM } from '../sky/channels';
import { networkEpochs } from '../sky/epochs';
import { layOutSky, trackedSlots } from '../sky/passes';
import { openSky, type Sky } from '../sky/sky';
import { codePosition } from '../station/code-position';
import { receive, type Reception } from '../station/reception';

const MOST_EPOCHS = 300;
const ELEVATION_MASK_DEG = 15;
const FEWEST_SIGNALS_IN_VIEW = 4;

/** The point of the Earth below the satellites that are tracked at one moment: within 2,000 km or so. */
function belowSatellites(
  observations: Observations,
  orbits: OrbitSource,
  time: number,
): Ecef | undefined {
  const { origin, epochS, tracks } = observations;
  const inView = tracks.filter(({ epoch }) =>
    epoch.some((at) => Math.abs(origin + epochS[at] - time) < 1),
  );
  const states = inView.flatMap(
    ({ satellite }) => orbits.trajectory(satellite, time)?.(time, 0) ?? [],
  );
  const [x, y, z] = (['x', 'y', 'z'] as const).map((axis) =>
    states.reduce((sum, state) => sum + state[axis], 0),
  );
  const scale = WGS84_SEMI_MAJOR_AXIS_M / Math.hypot(x, y, z);
  return states.length >= FEWEST_SIGNALS_IN_VIEW ? [x * scale, y * scale, z * scale] : undefined;
}

/** The first-band codes' ionospheric delay, up to biases, where a second band has a code. */
function ionosphereM(sky: Sky, { first, others }: Reception): Float64Array {
  const delaysM = new Float64Array(sky.rowCount).fill(NaN);
  for (const [band, { codeM }] of Object.entries(others)) {
    const factors = sky.slots.map((slot) =>
      ionosphereFreeFactor({ firstM: wavelengthM(slot), secondM: wavelengthM(slot, band) }),
    );
    for (let row = 0; row < delaysM.length; row++) {
      if (Number.isNaN(delaysM[row]))
        delaysM[row] = factors[sky.slotOfRow[row]] * (codeM[row] - first.codeM[row]);
    }
  }
  return delaysM;
}

/**
 * An antenna's position from its codes alone, good to a few metres if it has two bands. With `near` it
 * is found much sooner, but only if it is indeed near there.
 */
export function absolutePosition(
  observations: Observations,
  orbitData: OrbitData,
  { span, systems, near }: { span: TimeSpan; systems: SolvedSystem[]; near?: Ecef },
): Ecef | undefined {
  const { ephemerides, precise } = sliceOrbitData(orbitData, span);
  const orbits = new OrbitSource({ ephemerides: screenEphemerides(ephemerides).kept, precise });
  const all = networkEpochs([observations], span, []);
  const epochs = all.filter((_, index) => index % Math.ceil(all.length / MOST_EPOCHS) === 0);
  const slots = trackedSlots([observations], systems, { ephemerides, precise });
  let position = near;
  for (const time of epochs) position ??= belowSatellites(observations, orbits, time);

  // The first pass has no horizon to mask by.
  for (const elevationMaskDeg of near ? [ELEVATION_MASK_DEG] : [-90, ELEVATION_MASK_DEG]) {
    if (!position) return undefined;
    const sky = openSky(
      layOutSky({ centre: position, elevationMaskDeg }, epochs, slots, orbits),
      orbits,
    );
    const reception = receive(sky, observations);
    position =
      codePosition(sky, reception, position, ionosphereM(sky, reception)) ??
      codePosition(sky, reception, position);
  }
  return position;
}
