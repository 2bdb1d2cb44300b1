import { randomUUID } from 'node:crypto';
import { fromUtc, type GpsTime, spanAround } from '@groundshift/geodesy';
import { LIVE_INTERVAL_S, WINDOW_BLOCK_S } from '@groundshift/live';
import {
  decodeEpochBlock,
  EpochThinner,
  mergeObservations,
  type ObservationPiece,
  type Observations,
  type SamplingGrid,
  samplingGrid,
  sessionBlocks,
  splitObservations,
} from '@groundshift/observations';
import type { WindowBlock } from '@groundshift/store';
import type { HealthLog } from '../health-log';
import { onlyAddsTo } from '../sealing/join-blocks';

/** The grid is judged by so many of the latest epochs. */
const GRID_EPOCHS = 20;
/** A day, for when the database is away. */
const MOST_UNSTORED_BLOCKS = 25;
/** So much at most is written anew with every epoch. */
const TAIL_S = 300;
/** An epoch that is further ahead of the clock is misdated, and would make all later data look old. */
const LONGEST_LEAD_S = 600;

/**
 * Keeps a stream's latest epochs at the solver's rate: a short tail that grows with each epoch, and
 * a block for each hour that grows with each finished tail.
 */
export class WindowPacker {
  /** Whether the network's other streams share epochs with a thinned one. */
  mayThin = true;
  /** Of what the stream sends. */
  grid?: SamplingGrid;
  /** By their ids. One that grows replaces itself. */
  readonly unstored = new Map<string, WindowBlock>();
  private readonly thinner = new EpochThinner(LIVE_INTERVAL_S);
  private latestTags: GpsTime[] = [];
  private readonly tailId = randomUUID();
  private tail?: ObservationPiece & { start: GpsTime };
  private body?: WindowBlock;

  constructor(private readonly health: HealthLog) {}

  add({ header, observations }: ObservationPiece): void {
    const { origin, epochS } = observations;
    if (epochS.length === 0) return;
    if (origin + epochS[epochS.length - 1] > fromUtc(new Date()) + LONGEST_LEAD_S) {
      const message =
        "Epochs lie in the future, and get no live position. Check this server's clock.";
      return this.health.note({ code: 'future-epochs', message }, epochS.length);
    }
    this.judgeGrid(observations);
    const isFast = this.grid !== undefined && this.grid.intervalS < LIVE_INTERVAL_S;
    const kept = isFast && this.mayThin ? this.thinner.thin(observations) : observations;
    for (const part of splitObservations(kept, TAIL_S)) {
      this.extend(part.span.start, { header, observations: part.observations });
    }
  }

  forget(stored: WindowBlock[]): void {
    for (const block of stored) {
      if (this.unstored.get(block.id) === block) this.unstored.delete(block.id);
    }
  }

  private judgeGrid({ origin, epochS }: Observations): void {
    const tags = Array.from(epochS.subarray(-GRID_EPOCHS), (second) => origin + second);
    const earlier = this.latestTags.filter((tag) => tag < tags[0]);
    this.latestTags = [...earlier, ...tags].slice(-GRID_EPOCHS);
    const latest = { origin: 0, epochS: Float64Array.from(this.latestTags), tracks: [] };
    this.grid = samplingGrid(latest) ?? this.grid;
  }

  private extend(start: GpsTime, piece: ObservationPiece): void {
    const { header, observations } = piece;
    const { tail } = this;
    if (tail?.start === start && onlyAddsTo(tail.header, header)) {
      this.tail = {
        start,
        header,
        observations: mergeObservations([tail.observations, observations]),
      };
    } else {
      if (tail) this.fold(tail);
      this.tail = { start, ...piece };
    }
    this.put(this.tailId, this.tail);
  }

  /** Adds a finished tail to its hour's block, or begins a block with it. */
  private fold(tail: ObservationPiece & { start: GpsTime }): void {
    const { body } = this;
    const isSameHour =
      body &&
      spanAround(body.first, WINDOW_BLOCK_S).start === spanAround(tail.start, WINDOW_BLOCK_S).start;
    if (body && isSameHour && onlyAddsTo(body.header, tail.header)) {
      const observations = mergeObservations([decodeEpochBlock(body.bytes), tail.observations]);
      this.body = this.put(body.id, { header: tail.header, observations });
    } else {
      this.body = this.put(randomUUID(), tail);
    }
  }

  private put(id: string, piece: ObservationPiece): WindowBlock {
    const [{ header, first, last, bytes }] = sessionBlocks(piece, WINDOW_BLOCK_S);
    const block = { id, header, first, last, bytes };
    this.unstored.delete(id);
    this.unstored.set(id, block);
    const [oldest] = this.unstored.keys();
    if (this.unstored.size > MOST_UNSTORED_BLOCKS) this.unstored.delete(oldest);
    return block;
  }
}
