import { describe, expect, it } from 'vitest';
import { Simulation } from '../simulation';
import { nanshaScenario, ringScenario } from './presets';
import { parseScenario } from './scenario';

const station = { id: 'A', role: 'monitor', offsetM: [0, 0, 0] };

describe('a scenario', () => {
  it('reads back its own filled-in form', () => {
    const scenario = parseScenario(ringScenario({ references: 3, monitors: 2, reliefM: 300 }));
    expect(parseScenario(JSON.parse(JSON.stringify(scenario)))).toEqual(scenario);
  });

  it.each([
    [{ dais: 2 }, 'dais'],
    [{ intervalS: 7 }, 'intervalS: must divide a day evenly'],
    [{ start: '1979-01-01' }, 'start: lies before GPS time began'],
    [{ signals: { G: ['7Q'] } }, 'signals.G[0]: not a RINEX 3 signal'],
    [{ stations: [station, { ...station, id: 'a' }] }, 'stations[1].id: a occurs twice'],
    [{ stations: [{ ...station, id: 'A/B' }] }, 'stations[0].id: use letters'],
    [{ stations: [{ id: 'A', role: 'monitor' }] }, 'give either offsetM or ecefM'],
    [{ stations: [{ ...station, offsetM: [0, 0, 1e5] }] }, 'stations[0].offsetM[2]'],
    [{ outages: [{ station: 'B', day: 0 }] }, 'there is no station B'],
  ])('refuses %j, and says where', (fault, message) => {
    expect(() => parseScenario({ stations: [station], ...fault })).toThrow(message);
  });

  it('refuses a monitor that would track nothing', () => {
    expect(() => new Simulation(nanshaScenario({ signals: { G: ['2W'] } }))).toThrow(
      'GD01 would track nothing',
    );
  });

  it('warns of events that leave no trace', () => {
    const outages = [
      { station: 'GD07', day: 1 },
      { satellite: 'E01', day: 0 },
    ];
    const { warnings } = new Simulation(nanshaScenario({ outages }));
    expect(warnings.map(({ message }) => message)).toEqual([
      'The outage of GD07 on day 1 comes after the last day, which is day 0.',
      'An outage names E01, which is not simulated.',
    ]);
  });
});
