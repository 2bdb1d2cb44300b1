import type { GnssSystem } from '@groundshift/observations';
import { bisectRight, group } from 'd3-array';
import { BitWriter } from '../bits/bit-writer';
import { FREQUENCY_NUMBER_OFFSET } from '../measurements/frequencies';
import { msmTime, msmType, STATION_BITS, TIME_OF_WEEK_BITS, TYPE_BITS } from './message-header';
import {
  FINE_RATE_BITS,
  FINE_RATE_M_PER_S,
  hasRates,
  MILLISECOND_M,
  MOST_CELLS,
  resolutionOf,
  ROUGH_RANGE_BITS,
  ROUGH_RATE_BITS,
  SATELLITE_MASK_BITS,
  SIGNAL_MASK_BITS,
  STATUS_BITS,
} from './msm-layout';

const ROUGH_UNIT_M = MILLISECOND_M / (1 << ROUGH_RANGE_BITS);

/** One signal of one satellite at one epoch. Missing values are NaN. */
export interface MsmCell {
  system: GnssSystem;
  number: number;
  /** Only GLONASS has one. */
  frequencyNumber?: number;
  signalId: number;
  /** What the satellite's cells are written relative to. */
  satelliteRangeM: number;
  codeM: number;
  phaseM: number;
  rateMPerS: number;
  strengthDbHz: number;
  lockS: number;
  isHalfCycle: boolean;
}

export interface MsmEpoch {
  stationId: number;
  level: number;
  /** Since the GPS epoch. */
  timeMs: number;
}

function writeMask(writer: BitWriter, bits: number, places: number[]): void {
  for (let place = 1; place <= bits; place++) writer.write(Number(places.includes(place)), 1);
}

function signalIdsOf(cells: MsmCell[]): number[] {
  return [...new Set(cells.map((cell) => cell.signalId))].sort((a, b) => a - b);
}

function writeMasks(writer: BitWriter, satellites: MsmCell[][]): void {
  const signalIds = signalIdsOf(satellites.flat());
  writeMask(
    writer,
    SATELLITE_MASK_BITS,
    satellites.map(([{ number }]) => number),
  );
  writeMask(writer, SIGNAL_MASK_BITS, signalIds);
  for (const cells of satellites)
    for (const id of signalIds) writer.write(Number(cells.some((cell) => cell.signalId === id)), 1);
}

function writeMeasurements(writer: BitWriter, level: number, satellites: MsmCell[][]): void {
  const roughs = satellites.map((cells) => ({
    range: Math.round(cells[0].satelliteRangeM / ROUGH_UNIT_M),
    rateMPerS: Math.round(cells.find((cell) => !Number.isNaN(cell.rateMPerS))?.rateMPerS ?? NaN),
  }));
  for (const { range } of roughs) writer.write(range >> ROUGH_RANGE_BITS, 8);
  for (const [{ frequencyNumber }] of hasRates(level) ? satellites : [])
    writer.write(frequencyNumber === undefined ? 0 : frequencyNumber + FREQUENCY_NUMBER_OFFSET, 4);
  for (const { range } of roughs) writer.write(range, ROUGH_RANGE_BITS);
  if (hasRates(level))
    for (const { rateMPerS } of roughs) writer.optional(rateMPerS, ROUGH_RATE_BITS);

  const column = (write: (cell: MsmCell, rough: (typeof roughs)[number]) => void): void =>
    satellites.forEach((cells, at) => cells.forEach((cell) => write(cell, roughs[at])));
  const fine = resolutionOf(level);
  column(({ codeM }, { range }) =>
    writer.optional((codeM - range * ROUGH_UNIT_M) / fine.codeUnitM, fine.codeBits),
  );
  column(({ phaseM }, { range }) =>
    writer.optional((phaseM - range * ROUGH_UNIT_M) / fine.phaseUnitM, fine.phaseBits),
  );
  column(({ lockS }) => writer.write(bisectRight(fine.lockTimesS, lockS) - 1, fine.lockBits));
  column(({ isHalfCycle }) => writer.write(Number(isHalfCycle), 1));
  column(({ strengthDbHz }) => {
    const steps = Math.round(strengthDbHz / fine.strengthUnitDbHz) || 0;
    writer.write(Math.min(steps, (1 << fine.strengthBits) - 1), fine.strengthBits);
  });
  if (!hasRates(level)) return;
  column((cell, { rateMPerS }) =>
    writer.optional((cell.rateMPerS - rateMPerS) / FINE_RATE_M_PER_S, FINE_RATE_BITS),
  );
}

/** One system's cells, by satellite, in as many batches as a message's cell mask demands. */
function batchesOf(cells: MsmCell[]): MsmCell[][][] {
  const ordered = cells.toSorted((a, b) => a.number - b.number || a.signalId - b.signalId);
  const satellites = [...group(ordered, (cell) => cell.number).values()];
  const size = Math.floor(MOST_CELLS / signalIdsOf(cells).length);
  const length = Math.ceil(satellites.length / size);
  return Array.from({ length }, (_, batch) => satellites.slice(batch * size, (batch + 1) * size));
}

/** The messages of one epoch, without framing. All but the last say that more follow. */
export function encodeMsms({ stationId, level, timeMs }: MsmEpoch, cells: MsmCell[]): Uint8Array[] {
  const batches = [...group(cells, (cell) => cell.system).values()].flatMap(batchesOf);
  return batches.map((satellites, at) => {
    const { system } = satellites[0][0];
    const writer = new BitWriter()
      .write(msmType(system, level), TYPE_BITS)
      .write(stationId, STATION_BITS)
      .write(msmTime(system, timeMs), TIME_OF_WEEK_BITS)
      .write(Number(at < batches.length - 1), 1)
      .write(0, STATUS_BITS);
    writeMasks(writer, satellites);
    writeMeasurements(writer, level, satellites);
    return writer.finish();
  });
}
