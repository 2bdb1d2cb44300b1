import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import type { Observations, Track } from '../observations';
import { frequencyHz, isSolvedSystem, systemOf } from '../signals';
import { BitSink, BitSource } from './bit-stream';
import { openEnvelope, sealEnvelope } from './envelope';
import { readIntegers, writeIntegers } from './integer-column';

/*
 * Version 1 is a stream of bits: epoch count, track count, origin, the tags, and then for each
 * track its name, frequency, row count, epochs, loss-of-lock digits, phases, codes and strengths.
 * The phase of a satellite's first track is its guide. The satellite's other ranges are stored as
 * what the guide leaves of them, which is free of geometry and clocks.
 * Version 2 adds GLONASS, whose tracks have their frequency number after the frequency.
 * Version 1 has no such track, so one decoder reads both.
 */

const TAG_UNITS_PER_S = 1e7;
/** Millimetres and thousandths of a cycle, as in RINEX. */
const RANGE_UNITS = 1000;
/** Whole dB-Hz: enough to weigh a measurement by. */
const STRENGTH_UNITS = 1;
/** No RINEX field holds this much. Anything larger is no measurement, and is stored as missing. */
const LARGEST_VALUE = 1e10;
const NAME_LENGTH = 5;
const SATELLITE_LENGTH = 3;
/** Added to a frequency number, so that 0 can stand for none. */
const FREQUENCY_NUMBER_OFFSET = 8;

/** What the encoder and the decoder both know at a point of the stream. */
class BlockState {
  readonly scratch: Float64Array;
  /** By epoch, in thousandths of a cycle; 0 where there is none. */
  readonly guide: Float64Array;
  private satellite = '';
  private guideKhz = 0;

  constructor(epochs: number) {
    this.scratch = new Float64Array(epochs);
    this.guide = new Float64Array(epochs);
  }

  /** What turns the guide into this track's phase: 0 for the track that becomes the guide. */
  phaseScale({ satellite }: Track, khz: number): number {
    return satellite === this.satellite && this.guideKhz > 0 ? khz / this.guideKhz : 0;
  }

  /** Called once a track's phase is known. Returns what turns the guide into its code. */
  codeScale({ satellite, epoch, phaseCycles }: Track, khz: number): number {
    if (satellite !== this.satellite) {
      this.satellite = satellite;
      this.guideKhz = khz;
      this.guide.fill(0);
      for (let row = 0; row < epoch.length; row++)
        if (isStorable(phaseCycles[row]))
          this.guide[epoch[row]] = nearest(phaseCycles[row] * RANGE_UNITS);
    }
    return this.guideKhz > 0 ? SPEED_OF_LIGHT_M_PER_S / (this.guideKhz * 1000) : 0;
  }
}

/** A column of measurements, and how it becomes integers. */
interface Measurements {
  values: Float64Array | Float32Array;
  epoch: Uint32Array;
  units: number;
  guideScale: number;
}

function isStorable(value: number): boolean {
  return Math.abs(value) < LARGEST_VALUE;
}

/** Several times faster than `Math.round`. */
function nearest(value: number): number {
  return Math.floor(value + 0.5);
}

function writeMeasurements(sink: BitSink, state: BlockState, column: Measurements): void {
  const { scratch, guide } = state;
  const { values, epoch, units, guideScale } = column;
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (isStorable(values[row]))
      scratch[count++] = nearest(values[row] * units) - nearest(guide[epoch[row]] * guideScale);
  }
  sink.writeNatural(count);
  writeIntegers(sink, scratch, count);
  if (count === 0 || count === values.length) return;
  for (let row = 0; row < values.length; row++) scratch[row] = isStorable(values[row]) ? 0 : 1;
  writeIntegers(sink, scratch, values.length);
}

/** Fills in the column, and tells whether it has any value. */
function readMeasurements(source: BitSource, state: BlockState, column: Measurements): boolean {
  const { scratch, guide } = state;
  const { values, epoch, units, guideScale } = column;
  const count = source.readNatural();
  readIntegers(source, scratch, count);
  if (count === 0) {
    values.fill(NaN);
    return false;
  }
  const missing = count < values.length ? new Float64Array(values.length) : undefined;
  if (missing) readIntegers(source, missing, values.length);
  for (let row = 0, next = 0; row < values.length; row++) {
    if (missing?.[row] === 1) values[row] = NaN;
    else values[row] = (scratch[next++] + nearest(guide[epoch[row]] * guideScale)) / units;
  }
  return true;
}

/** Hands a track's columns of measurements to `move` in the order of the stream. */
function moveMeasurements(
  track: Track,
  khz: number,
  state: BlockState,
  move: (column: Measurements) => void,
): void {
  const { epoch, phaseCycles, codeM } = track;
  move({
    values: phaseCycles,
    epoch,
    units: RANGE_UNITS,
    guideScale: state.phaseScale(track, khz),
  });
  move({ values: codeM, epoch, units: RANGE_UNITS, guideScale: state.codeScale(track, khz) });
}

function strengthColumn(values: Float32Array, epoch: Uint32Array): Measurements {
  return { values, epoch, units: STRENGTH_UNITS, guideScale: 0 };
}

function writeTrack(sink: BitSink, state: BlockState, track: Track): void {
  const { satellite, signal, frequencyNumber, epoch } = track;
  const { scratch } = state;
  const name = (satellite + signal).padEnd(NAME_LENGTH);
  for (let at = 0; at < NAME_LENGTH; at++) sink.write(name.charCodeAt(at) & 0xff, 8);
  const khz = Math.round(
    (frequencyHz(systemOf(satellite), signal, frequencyNumber ?? 0) ?? 0) / 1000,
  );
  sink.writeNatural(khz);
  if (systemOf(satellite) === 'R')
    sink.writeNatural(
      frequencyNumber === undefined ? 0 : frequencyNumber + FREQUENCY_NUMBER_OFFSET,
    );
  sink.writeNatural(epoch.length);
  for (let row = 0; row < epoch.length; row++) scratch[row] = epoch[row] - row;
  writeIntegers(sink, scratch, epoch.length);
  scratch.set(track.lossOfLock);
  writeIntegers(sink, scratch, epoch.length);
  moveMeasurements(track, khz, state, (column) => writeMeasurements(sink, state, column));
  writeMeasurements(sink, state, strengthColumn(track.strengthDbHz ?? new Float32Array(), epoch));
}

function readTrack(source: BitSource, state: BlockState): Track {
  const { scratch } = state;
  const name = String.fromCharCode(...Array.from({ length: NAME_LENGTH }, () => source.read(8)));
  const khz = source.readNatural();
  const storedNumber = systemOf(name) === 'R' ? source.readNatural() : 0;
  const rows = source.readNatural();
  const track: Track = {
    satellite: name.slice(0, SATELLITE_LENGTH),
    signal: name.slice(SATELLITE_LENGTH),
    epoch: new Uint32Array(rows),
    codeM: new Float64Array(rows),
    phaseCycles: new Float64Array(rows),
    lossOfLock: new Uint8Array(rows),
  };
  if (storedNumber > 0) track.frequencyNumber = storedNumber - FREQUENCY_NUMBER_OFFSET;
  readIntegers(source, scratch, rows);
  for (let row = 0; row < rows; row++) track.epoch[row] = scratch[row] + row;
  readIntegers(source, scratch, rows);
  track.lossOfLock.set(scratch.subarray(0, rows));
  moveMeasurements(track, khz, state, (column) => readMeasurements(source, state, column));
  const strengthDbHz = new Float32Array(rows);
  if (readMeasurements(source, state, strengthColumn(strengthDbHz, track.epoch)))
    track.strengthDbHz = strengthDbHz;
  return track;
}

/**
 * The stored form of what solutions need: the stored systems, without Doppler, with tags to 0.1 µs,
 * code to 1 mm, phase to 0.001 cycle and strength to 1 dB-Hz. RINEX values come back bit for bit.
 */
export function encodeEpochBlock({ origin, epochS, tracks }: Observations): Uint8Array {
  const stored = tracks.filter(({ satellite }) => isSolvedSystem(systemOf(satellite)));
  const sink = new BitSink();
  const state = new BlockState(epochS.length);
  sink.writeNatural(epochS.length);
  sink.writeNatural(stored.length);
  writeIntegers(sink, Float64Array.of(origin), 1);
  for (let at = 0; at < epochS.length; at++)
    state.scratch[at] = nearest(epochS[at] * TAG_UNITS_PER_S);
  writeIntegers(sink, state.scratch, epochS.length);
  for (const track of stored) writeTrack(sink, state, track);
  return sealEnvelope(sink.finish());
}

function readTags(source: BitSource): { origin: number; epochS: Float64Array; trackCount: number } {
  const epochS = new Float64Array(source.readNatural());
  const trackCount = source.readNatural();
  const origin = new Float64Array(1);
  readIntegers(source, origin, 1);
  readIntegers(source, epochS, epochS.length);
  for (let at = 0; at < epochS.length; at++) epochS[at] /= TAG_UNITS_PER_S;
  return { origin: origin[0], epochS, trackCount };
}

/** Throws if the block is damaged, or of a later version. */
export function decodeEpochBlock(bytes: Uint8Array): Observations {
  const source = new BitSource(openEnvelope(bytes));
  const { origin, epochS, trackCount } = readTags(source);
  const state = new BlockState(epochS.length);
  const tracks = Array.from({ length: trackCount }, () => readTrack(source, state));
  return { origin, epochS, tracks };
}

/** A block's epochs without its tracks, at a small part of the cost. */
export function decodeEpochTags(bytes: Uint8Array): Observations {
  const { origin, epochS } = readTags(new BitSource(openEnvelope(bytes)));
  return { origin, epochS, tracks: [] };
}
