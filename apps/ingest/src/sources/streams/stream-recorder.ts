import { sum } from 'd3-array';
import type { StreamSettings } from '@groundshift/contracts';
import { formatGpsTime, fromUtc } from '@groundshift/geodesy';
import { LIVE_INTERVAL_S } from '@groundshift/live';
import {
  EpochThinner,
  type ObservationPiece,
  type StationHeader,
  type EpochBlock,
  sessionBlocks,
  TAG_TOLERANCE_S,
} from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';
import { ReceiverLogDecoder } from '@groundshift/receiver-logs';
import type { WindowBlock } from '@groundshift/store';
import { isDualFrequency } from '../../file-contents';
import type { HealthLog } from '../health-log';
import { PART_S } from '../sealing/seal-schedule';
import { ByteKeeper, type StreamChunk } from './byte-keeper';
import { WindowPacker } from './window-packer';

export interface StreamBlock extends EpochBlock {
  dualFrequency: boolean;
}

/** What a stream has given that is not stored yet. */
export interface Unstored {
  blocks: StreamBlock[];
  ephemerides: Ephemeris[];
  chunks: StreamChunk[];
  windowBlocks: WindowBlock[];
}

/** About an hour of all signals at 1 Hz, for when the database is away. */
const MOST_UNSTORED_BYTES = 4 * 2 ** 20;
/** Days of what all satellites send. */
const MOST_UNSTORED_EPHEMERIDES = 10_000;
/** The messages of one epoch follow one another more closely than this. */
const EPOCH_BURST_MS = 150;
/** A stream that has advanced further is sending a backlog, and never pauses between its epochs. */
const MOST_ROUNDS_PER_EPOCH = 3;
/** The decoder's running remarks that the figures say better. */
const COUNTED_REMARKS = ['skipped-bytes', 'bad-checksum', 'unused-records', 'cut-frame'];

/** Decodes one stream, across its connections, and holds the result until it is stored. */
export class StreamRecorder {
  readonly window: WindowPacker;
  private readonly blocks: StreamBlock[] = [];
  private readonly ephemerides: Ephemeris[] = [];
  private readonly keeper: ByteKeeper;
  private readonly thinner: EpochThinner;
  private decoder = new ReceiverLogDecoder();
  private counted = { frames: 0, skippedBytes: 0, badChecksums: 0 };
  private remarks = new Set<string>();
  /** A new connection says nothing of the antenna at first. */
  private header: StationHeader = {};
  private lastEpoch = NaN;
  private receivedAt = new Date();
  private collected = { atMs: performance.now(), round: NaN };
  private wasPutOff = false;

  constructor(
    private readonly settings: StreamSettings,
    private readonly health: HealthLog,
  ) {
    this.thinner = new EpochThinner(settings.interval_s);
    this.keeper = new ByteKeeper(health);
    this.window = new WindowPacker(health);
  }

  /** Which of the live intervals the latest epoch lies in. */
  private get round(): number {
    return Math.floor(((this.decoder.latestEpoch ?? NaN) + TAG_TOLERANCE_S) / LIVE_INTERVAL_S);
  }

  /**
   * Whether to collect now: as soon as an epoch for the live windows is whole, and otherwise after
   * `longestS`. An epoch that may still be coming is put off once.
   */
  isDue(longestS: number): boolean {
    const { round, collected } = this;
    if (Number.isNaN(round) || round === collected.round) {
      return performance.now() - collected.atMs >= longestS * 1000;
    }
    const mayBeComing = Date.now() - this.receivedAt.getTime() < EPOCH_BURST_MS;
    this.wasPutOff =
      !this.wasPutOff && mayBeComing && round - collected.round <= MOST_ROUNDS_PER_EPOCH;
    return !this.wasPutOff;
  }

  get hasUnstored(): boolean {
    const { blocks, ephemerides, keeper, window } = this;
    return blocks.length + ephemerides.length + keeper.chunks.length + window.unstored.size > 0;
  }

  /** It stays here until `forget` is told that it has been stored. */
  unstored(): Unstored {
    const { blocks, ephemerides, keeper, window } = this;
    return {
      blocks: [...blocks],
      ephemerides: [...ephemerides],
      chunks: [...keeper.chunks],
      windowBlocks: [...window.unstored.values()],
    };
  }

  forget({ blocks, ephemerides, chunks, windowBlocks }: Unstored): void {
    this.window.forget(windowBlocks);
    this.blocks.splice(0, blocks.length);
    this.ephemerides.splice(0, ephemerides.length);
    this.keeper.chunks.splice(0, chunks.length);
  }

  /** Whether the bytes completed any frame. */
  push(bytes: Uint8Array): boolean {
    const { frames } = this.decoder.counts;
    this.receivedAt = new Date();
    this.decoder.setApproximateTime(fromUtc(this.receivedAt));
    this.decoder.push(bytes);
    if (this.settings.keep_bytes) this.keeper.add(bytes, this.decoder.latestEpoch);
    this.health.stream.bytes += bytes.length;
    return this.decoder.counts.frames > frames;
  }

  endConnection(): void {
    this.decoder.end();
    this.collect({ isEnd: true });
    this.keeper.discard();
    this.decoder = new ReceiverLogDecoder();
    this.counted = { frames: 0, skippedBytes: 0, badChecksums: 0 };
  }

  /** Packs what has come, so that `unstored` gives it. */
  collect({ isEnd = false } = {}): void {
    this.collected = { atMs: performance.now(), round: this.round };
    if (this.settings.station === null) this.decoder.releaseUndated();
    const { pieces, ephemerides } = this.decoder.take();
    if (this.settings.station !== null) for (const piece of pieces) this.pack(piece);
    const room = MOST_UNSTORED_EPHEMERIDES - this.ephemerides.length;
    this.ephemerides.push(...ephemerides.slice(0, room));
    this.health.stream.ephemerides += ephemerides.length;
    const mayWait = !isEnd && this.settings.station !== null;
    if (this.decoder.counts.frames > 0) this.keeper.collect(fromUtc(this.receivedAt), { mayWait });
    this.reportDecoding();
  }

  private pack(piece: ObservationPiece): void {
    this.header = { ...this.header, ...piece.header };
    const thinned = { header: this.header, observations: this.thinner.thin(piece.observations) };
    const dualFrequency = isDualFrequency(piece);
    const figures = this.health.stream;
    this.window.add(thinned);
    for (const block of sessionBlocks(thinned, PART_S)) {
      if (sum(this.blocks, ({ bytes }) => bytes.length) > MOST_UNSTORED_BYTES) {
        const message = 'Epochs were dropped, because the database did not take them for too long.';
        this.health.note({ code: 'epochs-dropped', message }, block.epochs);
        continue;
      }
      this.blocks.push({ ...block, dualFrequency });
      // An epoch whose messages were still arriving is in two blocks.
      figures.epochs += block.epochs - Number(block.first === this.lastEpoch);
      this.lastEpoch = block.last;
      figures.last_epoch = formatGpsTime(block.last);
      figures.latency_s = Math.round((fromUtc(this.receivedAt) - block.last) * 10) / 10;
    }
  }

  private reportDecoding(): void {
    const { health, counted } = this;
    const { frames, skippedBytes, badChecksums, messages } = this.decoder.counts;
    const [skipped, bad] = [
      skippedBytes - counted.skippedBytes,
      badChecksums - counted.badChecksums,
    ];
    health.stream.frames += frames - counted.frames;
    health.stream.skipped_bytes += skipped;
    health.stream.bad_checksums += bad;
    this.counted = { frames, skippedBytes, badChecksums };
    if (frames > 0) health.stream.messages = Object.fromEntries(messages);
    if (skipped > 0) {
      const message = 'Bytes between frames, such as NMEA or noise, were skipped.';
      health.note({ code: 'skipped-bytes', message }, skipped);
    }
    if (bad > 0) {
      health.note({ code: 'bad-checksum', message: 'Damaged frames were skipped.' }, bad);
    }
    const remarks = this.decoder.warnings().filter(({ code }) => !COUNTED_REMARKS.includes(code));
    for (const remark of remarks) if (!this.remarks.has(remark.message)) health.note(remark);
    this.remarks = new Set(remarks.map(({ message }) => message));
  }
}
