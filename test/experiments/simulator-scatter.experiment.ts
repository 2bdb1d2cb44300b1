/**
 * How hard the simulated Nansha network is, measured without the solver: the daily scatter of an L1
 * adjustment that is handed the true integers and the true smooth troposphere.
 * Arguments: the number of days, then any seeds.
 */
import { Matrix, solve } from 'ml-matrix';
import { SPEED_OF_LIGHT_M_PER_S, type TimeSpan, toEnu } from '@groundshift/geodesy';
import { OrbitSource } from '@groundshift/orbits';
import { nanshaScenario, type ScenarioChanges, Simulation } from '@groundshift/simulation';

const L1_WAVELENGTH_M = SPEED_OF_LIGHT_M_PER_S / 1_575_420_000;
const SINE_OF_MASK = Math.sin((15 * Math.PI) / 180);
const INTERVAL_S = 60;

/** The monitor, and the weights of the references; the corrections are the paper's second scheme. */
const BASELINES: Record<string, [string, Record<string, number>]> = {
  'GD01 from GD05': ['GD01', { GD05: 1 }],
  'GD01 from GD08': ['GD01', { GD08: 1 }],
  'GD07 from GD05': ['GD07', { GD05: 1 }],
  'GD07 from GD08': ['GD07', { GD08: 1 }],
  'GD01 corrected': ['GD01', { GD08: -0.6364, GD03: 1.8172, GD10: -0.1808 }],
  'GD07 corrected': ['GD07', { GD08: 0.4571, GD03: 0.423, GD10: 0.1199 }],
};

const FLAWLESS: ScenarioChanges = {
  ionosphere: { level: 'none' },
  troposphere: { turbulence: 0 },
  noise: { phaseMm: 0, phaseMultipathMm: 0 },
};

/** By satellite, then epoch; NaN where it is not tracked. */
type PhaseErrors = Map<string, Float64Array>;

function phaseErrorsM(real: Simulation, flawless: Simulation, id: string, day: TimeSpan) {
  const { epochS, tracks } = real.observe(id, day);
  const clean = flawless.observe(id, day).tracks;
  const errors: PhaseErrors = new Map();
  for (const [index, { satellite, epoch, phaseCycles }] of tracks.entries()) {
    const errorsM = new Float64Array((day.end - day.start) / INTERVAL_S).fill(NaN);
    for (const [row, cycles] of phaseCycles.entries()) {
      errorsM[epochS[epoch[row]] / INTERVAL_S] =
        L1_WAVELENGTH_M * (cycles - clean[index].phaseCycles[row]);
    }
    errors.set(satellite, errorsM);
  }
  return errors;
}

/** Weighted least squares on single differences, with each epoch's clock eliminated. */
function positionErrorM(
  simulation: Simulation,
  day: TimeSpan,
  errors: Record<string, PhaseErrors>,
  [monitor, weights]: (typeof BASELINES)[string],
) {
  const orbits = new OrbitSource(simulation.broadcastOrbits(day));
  const marker = simulation.truePosition(monitor, day);
  const normal = Matrix.zeros(4, 4);
  for (let epoch = 0; epoch < (day.end - day.start) / INTERVAL_S; epoch += 2) {
    const time = day.start + epoch * INTERVAL_S;
    const rows = [...errors[monitor]].flatMap(([satellite, own]) => {
      const differenceM = Object.entries(weights).reduce(
        (rest, [id, weight]) => rest - weight * (errors[id].get(satellite)?.[epoch] ?? NaN),
        own[epoch],
      );
      if (Number.isNaN(differenceM)) return [];
      const { x, y, z } = orbits.trajectory(satellite, time)!(time, 0);
      const line = toEnu([x, y, z], marker);
      const towards = line.map((metres) => metres / Math.hypot(...line));
      return towards[2] < SINE_OF_MASK ? [] : [[...towards, -differenceM]];
    });
    if (rows.length < 2) continue;
    const weight = rows.map((row) => row[2] ** 2 / (1 + row[2] ** 2));
    const design = new Matrix(rows);
    const mean = Matrix.rowVector(weight)
      .mmul(design)
      .div(weight.reduce((a, b) => a + b));
    design.subRowVector(mean).mulColumnVector(weight.map(Math.sqrt));
    normal.add(design.transpose().mmul(design));
  }
  return solve(normal.subMatrix(0, 2, 0, 2), normal.subMatrix(0, 2, 3, 3)).to1DArray();
}

const [days = 28, ...seeds] = process.argv.slice(2).map(Number);
for (const seed of seeds.length > 0 ? seeds : [1]) {
  const common = { seed, days, intervalS: INTERVAL_S, signals: { G: ['1C'] } };
  const real = new Simulation(nanshaScenario(common));
  const flawless = new Simulation(nanshaScenario({ ...common, ...FLAWLESS }));
  const daily = real.sessions().map((day) => {
    const errors = Object.fromEntries(
      real.stations.map(({ id }) => [id, phaseErrorsM(real, flawless, id, day)]),
    );
    return Object.values(BASELINES).map((baseline) => positionErrorM(real, day, errors, baseline));
  });
  console.log(`Simulated Nansha, seed ${seed}, ${days} days; millimetres`);
  console.table(
    Object.keys(BASELINES).map((baseline, index) => {
      const errorsMm = new Matrix(daily.map((day) => day[index])).mul(1000);
      const scatter = errorsMm.standardDeviation('column');
      return {
        baseline,
        'scatter E/N/U': scatter.map((mm) => mm.toFixed(1)).join(' / '),
        'scatter 3D': Math.hypot(...scatter).toFixed(1),
        'mean error 3D': Math.hypot(...errorsMm.mean('column')).toFixed(1),
        'worst 3D': Math.max(...errorsMm.to2DArray().map((day) => Math.hypot(...day))).toFixed(1),
      };
    }),
  );
}
