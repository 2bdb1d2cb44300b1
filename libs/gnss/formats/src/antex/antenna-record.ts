import {
  alignAntennaType,
  type AntennaCalibration,
  type FrequencyCalibration,
} from '@groundshift/antennas';
import { InputError } from '@groundshift/diagnostics';
import { parseSatellite } from '../satellite-names';
import { parseNumbers } from '../text/numbers';

const FULL_CIRCLE_DEG = 360;

/** A line of an ANTEX file. Rows of a pattern run past the label's column and have none. */
export interface AntexLine {
  label: string;
  content: string;
  number: number;
}

interface Grid {
  firstZenithDeg: number;
  zenithStepDeg: number;
  zenithCount: number;
  azimuthStepDeg: number;
}

/** Satellite antennas give a satellite where receiver antennas give a serial number. */
export function isSatelliteAntenna(typeLine: string): boolean {
  return /^([A-Z]\d\d| {3}) {17}[A-Z]\d{3}/.test(typeLine.slice(20));
}

/** The lines of one receiver antenna (ANTEX 1.4). Throws an `InputError` if they are not sound. */
export function parseAntenna(lines: AntexLine[]): AntennaCalibration {
  const grid = parseGrid(lines);
  const frequencies: FrequencyCalibration[] = [];
  let start = -1;
  lines.forEach(({ label, number }, index) => {
    if (label === 'START OF FREQUENCY') start = index;
    if (label !== 'END OF FREQUENCY') return;
    if (start < 0) throw fault('a frequency ends that did not start', number);
    frequencies.push(parseFrequency(lines.slice(start, index), grid));
    start = -1;
  });
  if (start >= 0) throw fault('a frequency does not end', lines[start].number);
  if (frequencies.length === 0) throw fault('it has no frequency', lines[0].number);
  const { firstZenithDeg, zenithStepDeg } = grid;
  const identity = parseIdentity(find(lines, 'TYPE / SERIAL NO').content);
  return { ...identity, firstZenithDeg, zenithStepDeg, frequencies };
}

function parseIdentity(content: string): { type: string; serialNumber?: string } {
  const printable = content.replace(/[^ -~]/g, '?');
  // Some calibration services write the radome one column late, into the serial number.
  const end = /^.{16} [A-Z]{4}/.test(printable) ? 21 : 20;
  const type = alignAntennaType(printable.slice(0, end));
  const serialNumber = printable.slice(end, 40).trim();
  return serialNumber ? { type, serialNumber } : { type };
}

function parseGrid(lines: AntexLine[]): Grid {
  const zenith = find(lines, 'ZEN1 / ZEN2 / DZEN');
  const [firstZenithDeg, lastZenithDeg, zenithStepDeg] = numbers(zenith, 3);
  const [azimuthStepDeg] = numbers(find(lines, 'DAZI'), 1);
  if (zenithStepDeg <= 0) throw fault('its zenith step is not positive', zenith.number);
  const zenithCount = Math.round((lastZenithDeg - firstZenithDeg) / zenithStepDeg) + 1;
  return { firstZenithDeg, zenithStepDeg, zenithCount, azimuthStepDeg };
}

function parseFrequency(lines: AntexLine[], grid: Grid): FrequencyCalibration {
  const [{ content, number }] = lines;
  const frequency = parseSatellite(content.trim(), 'G');
  if (!frequency) throw fault('a frequency has no name', number);
  const [northM, eastM, upM] = numbers(find(lines, 'NORTH / EAST / UP'), 3).map(toMetres);
  const variationM = numbers(find(lines, 'NOAZI'), grid.zenithCount).map(toMetres);
  const calibration: FrequencyCalibration = {
    frequency,
    offsetM: [eastM, northM, upM],
    variationM,
  };
  if (grid.azimuthStepDeg <= 0) return calibration;
  const rows = lines.filter(({ label }) => label === '');
  if (rows.length !== Math.round(FULL_CIRCLE_DEG / grid.azimuthStepDeg) + 1) {
    throw fault(`the azimuths of ${frequency} do not go round the circle`, number);
  }
  const azimuthVariationM = rows.map((row) =>
    numbers(row, grid.zenithCount + 1)
      .slice(1)
      .map(toMetres),
  );
  return { ...calibration, azimuthVariationM };
}

function find(lines: AntexLine[], label: string): AntexLine {
  const line = lines.find((candidate) => candidate.label === label);
  if (!line) throw fault(`it lacks a ${label} line`, lines[0].number);
  return line;
}

function numbers({ content, number }: AntexLine, count: number): number[] {
  const values = parseNumbers(content);
  if (values.length === count && !values.some(Number.isNaN)) return values;
  throw fault(`this line should hold ${count} numbers`, number);
}

function toMetres(millimetres: number): number {
  return millimetres / 1000;
}

function fault(cause: string, line: number): InputError {
  return new InputError('damaged-record', cause, { line });
}
