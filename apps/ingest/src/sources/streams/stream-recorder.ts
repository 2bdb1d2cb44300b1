import { sum } from 'd3-array';
import type { StreamSettings } from '@groundshift/contracts';
import { formatGpsTime, fromUtc } from '@groundshift/geodesy';
import {
  type ObservationPiece,
  type StationHeader,
  type EpochBlock,
  sessionBlocks,
} from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';
import { ReceiverLogDecoder } from '@groundshift/receiver-logs';
import { isDualFrequency } from '../../file-contents';
import type { HealthLog } from '../health-log';
import { PART_S } from '../sealing/seal-schedule';
import { ByteKeeper, type StreamChunk } from './byte-keeper';
import { EpochThinner } from './epoch-thinner';

export interface StreamBlock extends EpochBlock {
  dualFrequency: boolean;
}

/** What a stream has given that is not stored yet. */
export interface Unstored {
  blocks: StreamBlock[];
  ephemerides: Ephemeris[];
  chunks: StreamChunk[];
}

/** About an hour of all signals at 1 Hz, for when the database is away. */
const MOST_UNSTORED_BYTES = 4 * 2 ** 20;
/** Days of what all satellites send. */
const MOST_UNSTORED_EPHEMERIDES = 10_000;
/** The decoder's running remarks that the figures say better. */
const COUNTED_REMARKS = ['skipped-bytes', 'bad-checksum', 'unused-records', 'cut-frame'];

/** Decodes one stream, across its connections, and holds the result until it is stored. */
export class StreamRecorder {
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

  constructor(
    private readonly settings: StreamSettings,
    private readonly health: HealthLog,
  ) {
    this.thinner = new EpochThinner(settings.interval_s);
    this.keeper = new ByteKeeper(health);
  }

  get hasUnstored(): boolean {
    return this.blocks.length + this.ephemerides.length + this.keeper.chunks.length > 0;
  }

  /** It stays here until `forget` is told that it has been stored. */
  unstored(): Unstored {
    const { blocks, ephemerides, keeper } = this;
    return { blocks: [...blocks], ephemerides: [...ephemerides], chunks: [...keeper.chunks] };
  }

  forget({ blocks, ephemerides, chunks }: Unstored): void {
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
