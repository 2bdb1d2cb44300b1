import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { distanceM, type Ecef } from '@groundshift/geodesy';
import { nanshaScenario, type ScenarioChanges, type StationInput } from '@groundshift/simulation';
import { hasProgram, scratchFolder } from '@groundshift/testing';
import {
  type OutputOptions,
  writeSimulation,
} from '../../apps/cli/src/simulation/write-simulation';

const [ROVER, BASE] = ['GD07', 'GD08'];
const SYSTEM_BITS = { G: 1, R: 4, E: 8, J: 16, C: 32 };

/** A static, ionosphere-free solution with float ambiguities. */
const DUAL_FREQUENCY = {
  'pos1-posmode': 'static',
  'pos1-frequency': 'l1+2',
  'pos1-elmask': '15',
  'pos1-ionoopt': 'dual-freq',
  'pos1-tropopt': 'saas',
  'pos1-tidecorr': 'on',
  'pos2-armode': 'off',
  'out-solformat': 'xyz',
  'out-solstatic': 'single',
};

/** Leaves only what RTKLIB models, so that any error is one of geometry or of convention. */
const CLEAN: ScenarioChanges = {
  noise: { phaseMm: 0, codeM: 0, phaseMultipathMm: 0, codeMultipathM: 0 },
  troposphere: { weather: 0, turbulence: 0 },
  faults: { slipsPerDay: 0, gapsPerDay: 0 },
};

interface Trial {
  scenario?: ScenarioChanges;
  rover?: Partial<StationInput>;
  output?: OutputOptions;
  settings?: Record<string, string>;
}

/** How far from the truth `rnx2rtkp` puts the rover after a day, in millimetres. */
async function rtklibErrorMm({ scenario, rover, output, settings }: Trial) {
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  const nansha = nanshaScenario({
    intervalS: 60,
    dualFrequencyMonitors: true,
    ...scenario,
    stations: { [ROVER]: rover ?? {} },
  });
  const stations = nansha.stations.filter(({ id }) => id === ROVER || id === BASE);
  const { simulation, files } = await writeSimulation({ ...nansha, stations }, path, output);
  const options = {
    ...DUAL_FREQUENCY,
    'pos1-navsys': simulation.scenario.systems.reduce((sum, one) => sum + SYSTEM_BITS[one], 0),
    ...settings,
  };
  const lines = Object.entries(options).map(([name, value]) => `${name}=${value}\n`);
  await writeFile(join(path, 'rtklib.conf'), lines);
  const named = (start: string) => files.filter((file) => file.toUpperCase().startsWith(start));
  const base = simulation.truePosition(BASE, simulation.span).map(String);
  const inputs = [ROVER, BASE, 'BRDC', 'SIM'].flatMap(named);
  const { stdout } = await promisify(execFile)(
    'rnx2rtkp',
    ['-k', 'rtklib.conf', '-r', ...base, ...inputs],
    { cwd: path },
  );
  const [, , x, y, z] = stdout.trim().split('\n').at(-1)!.trim().split(/\s+/).map(Number);
  const found: Ecef = [x, y, z];
  const errorMm = 1000 * distanceM(found, simulation.truePosition(ROVER, simulation.span));
  console.info(`${expect.getState().currentTestName}: ${errorMm.toFixed(1)} mm`);
  return errorMm;
}

describe.runIf(hasProgram('rnx2rtkp'))('rnx2rtkp on simulated files', () => {
  it.each<[string, Trial]>([
    ['GPS', { scenario: { intervalS: 30 } }],
    // This RTKLIB forms its combination with the band at 1207 MHz.
    ['Galileo', { scenario: { systems: ['E'], signals: { E: ['1C', '7Q'] } } }],
    ['BeiDou', { scenario: { systems: ['C'], signals: { C: ['2I', '7D'] } } }],
    ['GLONASS', { scenario: { systems: ['R'] } }],
    ['GPS and QZSS', { scenario: { systems: ['G', 'J'] } }],
  ])('finds the truth within 5 mm from %s', async (_, trial) => {
    expect(await rtklibErrorMm(trial)).toBeLessThan(5);
  });

  it.each<[string, Trial]>([
    [
      'geostationary and inclined BeiDou satellites',
      { scenario: { systems: ['C'], signals: { C: ['2I', '7I'] } } },
    ],
    ['GLONASS in RINEX 2', { scenario: { systems: ['G', 'R'] }, output: { rinexVersion: '2.11' } }],
    ['SP3 orbits', { output: { orbits: 'both' }, settings: { 'pos1-sateph': 'precise' } }],
    [
      'RINEX 2 and a clock that jumps',
      { output: { rinexVersion: '2.11' }, rover: { clock: { jumps: 'tag' } } },
    ],
    [
      'a raised choke-ring antenna',
      {
        rover: { antennas: [{ model: 'choke-ring', heightM: 1.5 }] },
        settings: { 'file-rcvantfile': 'antennas.atx', 'ant1-anttype': '*', 'pos1-posopt2': 'on' },
      },
    ],
  ])('agrees within 1.5 mm on noiseless data with %s', async (_, trial) => {
    const scenario = { ...CLEAN, ...trial.scenario };
    expect(await rtklibErrorMm({ ...trial, scenario })).toBeLessThan(1.5);
  });

  // A baseline cancels the satellite clock, relativity and Earth rotation; a lone receiver does not.
  it('finds a lone receiver within a metre from code', async () => {
    const trial = { scenario: CLEAN, settings: { 'pos1-posmode': 'single' } };
    expect(await rtklibErrorMm(trial)).toBeLessThan(1000);
  });
});
