/*
 * Version 1 is a stream of bits: epoch count, track count, origin, the tags, and then for each
 * track its name, frequency, row count, epochs, loss-of-lock digits, phases, codes and strengths.
 * The phase of a satellite's first track is its guide. The satellite's other ranges are stored as
 * what the guide leaves of them, which is free of geometry and clocks.
 *
 * Version 2 adds GLONASS, whose tracks have their frequency number after the frequency.
 * Version 1 has no such track, so one decoder reads both.
 */
import { SPEED_OF_LIGHT_M_PER_S } from '../../../geodesy/src/constants';
import {
  Bytes,
  bytes,
  Doubles,
  doubles,
  float32s,
  float64s,
  floats,
  Ints,
  ints,
  Longs,
  longs,
  uint32s,
  uint8s,
} from '../arrays';
import { Track } from '../station/reception';
import { BitSink, BitSource } from './bit-stream';
import { readIntegers, writeIntegers } from './integer-column';

const TAG_UNITS_PER_S: f64 = 1e7;
/** Millimetres and thousandths of a cycle, as in RINEX. */
const RANGE_UNITS: f64 = 1000;
/** Whole dB-Hz: enough to weigh a measurement by. */
const STRENGTH_UNITS: f64 = 1;
/** No RINEX field holds this much. Anything larger is no measurement, and is stored as missing. */
const LARGEST_VALUE: f64 = 1e10;
const NAME_LENGTH = 5;
const SATELLITE_LENGTH = 3;
/** Enough for a name and the counts around it. */
const HEADING_BYTES = 64;
/** More than a day at 100 Hz has. */
const MOST_EPOCHS = 1 << 24;

function isStorable(value: f64): bool {
  return Math.abs(value) < LARGEST_VALUE;
}

function nearestWhole(value: f64): f64 {
  return Math.floor(value + 0.5);
}

class Heading {
  /** The satellite and the signal. */
  name!: string;
  khz: i32 = 0;
  /** Only GLONASS tracks have one. */
  storedNumber: i32 = 0;
}

/** What the encoder and the decoder both know at a point of the stream. */
class BlockState {
  readonly scratch: Longs;
  readonly missing: Longs;
  /** By epoch, in thousandths of a cycle; 0 where there is none. */
  readonly guide: Doubles;
  private satellite: string = '';
  private guideKhz: f64 = 0;

  constructor(epochs: i32) {
    this.scratch = longs(max(epochs, 1));
    this.missing = longs(epochs);
    this.guide = doubles(epochs);
  }

  /** What turns the guide into this track's phase: 0 for the track that becomes the guide. */
  phaseScale(heading: Heading): f64 {
    return this.guides(heading) && this.guideKhz > 0 ? heading.khz / this.guideKhz : 0;
  }

  /** Called once a track's phase is known. Returns what turns the guide into its code. */
  codeScale(heading: Heading, epoch: Ints, phaseCycles: Doubles): f64 {
    if (!this.guides(heading)) {
      const guide = this.guide.fill(0);
      this.satellite = heading.name.slice(0, SATELLITE_LENGTH);
      this.guideKhz = heading.khz;
      for (let row = 0; row < epoch.length; row++) {
        if (isStorable(phaseCycles[row]))
          guide[epoch[row]] = nearestWhole(phaseCycles[row] * RANGE_UNITS);
      }
    }
    return this.guideKhz > 0 ? SPEED_OF_LIGHT_M_PER_S / (this.guideKhz * 1000) : 0;
  }

  private guides(heading: Heading): bool {
    return heading.name.slice(0, SATELLITE_LENGTH) === this.satellite;
  }
}

function writeMeasurements<Value extends number>(
  sink: BitSink,
  state: BlockState,
  values: StaticArray<Value>,
  epoch: Ints,
  units: f64,
  guideScale: f64,
): void {
  const scratch = state.scratch;
  const guide = state.guide;
  const rows = values.length;
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const value = f64(values[row]);
    if (!isStorable(value)) continue;
    scratch[count++] = i64(
      nearestWhole(value * units) - nearestWhole(guide[epoch[row]] * guideScale),
    );
  }
  sink.reserve(HEADING_BYTES);
  sink.writeNatural(count);
  writeIntegers(sink, scratch, count);
  if (count === 0 || count === rows) return;
  for (let row = 0; row < rows; row++) scratch[row] = i64(!isStorable(f64(values[row])));
  writeIntegers(sink, scratch, rows);
}

/** Fills in the column, and tells whether it has any value. */
function readMeasurements(
  source: BitSource,
  state: BlockState,
  values: Doubles,
  epoch: Ints,
  units: f64,
  guideScale: f64,
): bool {
  const scratch = state.scratch;
  const missing = state.missing;
  const guide = state.guide;
  const rows = epoch.length;
  const count = source.readCount(rows);
  readIntegers(source, scratch, count);
  if (count > 0 && count < rows) readIntegers(source, missing, rows);
  for (let row = 0, next = 0; row < rows; row++) {
    if (count < rows && (count === 0 || missing[row] === 1)) values[row] = NaN;
    else
      values[row] = (f64(scratch[next++]) + nearestWhole(guide[epoch[row]] * guideScale)) / units;
  }
  return count > 0;
}

class NamedTrack {
  heading!: Heading;
  track!: Track;
}

function writeTrack(sink: BitSink, state: BlockState, heading: Heading, track: Track): void {
  const scratch = state.scratch;
  const epoch = track.epoch;
  const rows = epoch.length;
  assert(rows <= state.guide.length, 'A track has more rows than there are epochs');
  sink.reserve(HEADING_BYTES);
  const name = heading.name.padEnd(NAME_LENGTH);
  for (let at = 0; at < NAME_LENGTH; at++) sink.write(name.charCodeAt(at) & 0xff, 8);
  sink.writeNatural(heading.khz);
  if (name.startsWith('R')) sink.writeNatural(heading.storedNumber);
  sink.writeNatural(rows);
  for (let row = 0; row < rows; row++) scratch[row] = epoch[row] - row;
  writeIntegers(sink, scratch, rows);
  for (let row = 0; row < rows; row++) scratch[row] = track.lossOfLock[row];
  writeIntegers(sink, scratch, rows);
  writeMeasurements(sink, state, track.phaseCycles, epoch, RANGE_UNITS, state.phaseScale(heading));
  const codeScale = state.codeScale(heading, epoch, track.phaseCycles);
  writeMeasurements(sink, state, track.codeM, epoch, RANGE_UNITS, codeScale);
  const strengthDbHz = track.strengthDbHz;
  writeMeasurements(sink, state, strengthDbHz ? strengthDbHz : floats(0), epoch, STRENGTH_UNITS, 0);
}

export function packBlock(
  origin: f64,
  epochS: Doubles,
  tracks: StaticArray<NamedTrack>,
): Uint8Array {
  const sink = new BitSink();
  const state = new BlockState(epochS.length);
  sink.reserve(HEADING_BYTES);
  sink.writeNatural(epochS.length);
  sink.writeNatural(tracks.length);
  state.scratch[0] = i64(origin);
  writeIntegers(sink, state.scratch, 1);
  for (let at = 0; at < epochS.length; at++) {
    state.scratch[at] = i64(nearestWhole(epochS[at] * TAG_UNITS_PER_S));
  }
  writeIntegers(sink, state.scratch, epochS.length);
  for (let at = 0; at < tracks.length; at++)
    writeTrack(sink, state, tracks[at].heading, tracks[at].track);
  return sink.finish(0);
}

class UnpackedTrack {
  heading!: Heading;
  epoch!: Uint32Array;
  codeM!: Float64Array;
  phaseCycles!: Float64Array;
  lossOfLock!: Uint8Array;
  strengthDbHz: Float32Array | null = null;
}

function readHeading(source: BitSource): Heading {
  let name = '';
  for (let at = 0; at < NAME_LENGTH; at++) name += String.fromCharCode(i32(source.read(8)));
  const khz = i32(source.readNatural());
  return { name, khz, storedNumber: name.startsWith('R') ? i32(source.readNatural()) : 0 };
}

/** `strengths` is room for a column. */
function readTrack(source: BitSource, state: BlockState, strengths: Doubles): UnpackedTrack {
  const scratch = state.scratch;
  const epochCount = state.guide.length;
  const heading = readHeading(source);
  const rows = source.readCount(epochCount);
  const epoch = ints(rows);
  const lossOfLock = bytes(rows);
  const phaseCycles = doubles(rows);
  const codeM = doubles(rows);
  readIntegers(source, scratch, rows);
  let latest: u32 = 0;
  for (let row = 0; row < rows; row++) {
    epoch[row] = i32(scratch[row]) + row;
    latest = max(latest, u32(epoch[row]));
  }
  source.check(rows === 0 || latest < u32(epochCount));
  readIntegers(source, scratch, rows);
  for (let row = 0; row < rows; row++) lossOfLock[row] = u8(scratch[row]);
  readMeasurements(source, state, phaseCycles, epoch, RANGE_UNITS, state.phaseScale(heading));
  readMeasurements(
    source,
    state,
    codeM,
    epoch,
    RANGE_UNITS,
    state.codeScale(heading, epoch, phaseCycles),
  );
  const hasStrengths = readMeasurements(source, state, strengths, epoch, STRENGTH_UNITS, 0);
  const strengthDbHz = floats(hasStrengths ? rows : 0);
  for (let row = 0; row < strengthDbHz.length; row++) strengthDbHz[row] = f32(strengths[row]);
  return {
    heading,
    epoch: uint32s(epoch),
    codeM: float64s(codeM),
    phaseCycles: float64s(phaseCycles),
    lossOfLock: uint8s(lossOfLock),
    strengthDbHz: hasStrengths ? float32s(strengthDbHz) : null,
  };
}

class UnpackedBlock {
  origin: f64 = 0;
  epochS!: Float64Array;
  tracks!: UnpackedTrack[];
}

export function unpackBlock(content: Bytes, withTracks: bool): UnpackedBlock {
  const source = new BitSource(content);
  const epochS = doubles(source.readCount(MOST_EPOCHS));
  const trackCount = source.readCount(content.length);
  const state = new BlockState(epochS.length);
  readIntegers(source, state.scratch, 1);
  const origin = f64(state.scratch[0]);
  readIntegers(source, state.scratch, epochS.length);
  for (let at = 0; at < epochS.length; at++) epochS[at] = f64(state.scratch[at]) / TAG_UNITS_PER_S;
  const tracks: UnpackedTrack[] = [];
  const strengths = doubles(epochS.length);
  while (withTracks && tracks.length < trackCount) tracks.push(readTrack(source, state, strengths));
  return { origin, epochS: float64s(epochS), tracks };
}
