import { Attribution, type Habit } from '@groundshift/stations';
import {
  type Coverage,
  HABIT_REACH_S,
  type NetworkModel,
  type NetworkStation,
  type Recording,
  type Repositories,
  type StoredOverlap,
  type WarningSet,
} from '@groundshift/store';
import { compareOverlaps } from './compare-overlaps';
import { judgeSimulatedData } from './simulated-data';

const RECORDINGS_PER_PAGE = 2000;

/** The observations that left a station, and those that came to one. */
export interface Moves {
  lost: Coverage[];
  gained: Coverage[];
}

/** Finds the station of each recording, with what there is to say about that. */
export function attribute(
  network: NetworkModel,
  recordings: Recording[],
  attribution = new Attribution(network.stations),
  habits = new Map<string, Habit>(),
): { recordings: Recording[]; warnings: WarningSet[] } {
  const warnings: WarningSet[] = [];
  const attributed = recordings.map((recording) => {
    if (recording.first === undefined) return recording;
    const { id, fileId } = recording;
    const match = attribution.match(recording, habits.get(id));
    warnings.push({ scope: `match:${id}`, fileId, warnings: match.warnings });
    return { ...recording, stationId: match.station?.id };
  });
  return { recordings: attributed, warnings };
}

function contendersOf(overlaps: StoredOverlap[]): Recording[] {
  const all = overlaps.flatMap(({ first, second }) => [first, second]);
  return [...new Map(all.map((one) => [one.id, one])).values()];
}

/** Puts stored recordings at their stations, until no two receivers share one. Use it under the lock. */
export class Attributor {
  private readonly moves: Moves = { lost: [], gained: [] };
  private attribution: Attribution<NetworkStation>;
  private contenders: Recording[];

  private constructor(
    private readonly repositories: Repositories,
    private readonly network: NetworkModel,
    overlaps: StoredOverlap[],
  ) {
    this.attribution = new Attribution(network.stations, overlaps);
    this.contenders = contendersOf(overlaps);
  }

  /** Open it before files are stored or removed, so that it knows what that changes. */
  static async open(repositories: Repositories, network: NetworkModel): Promise<Attributor> {
    return new Attributor(repositories, network, await repositories.overlaps.ofNetwork(network.id));
  }

  /** The stations of recordings that are not stored yet, as far as can be told without comparing them. */
  attribute(recordings: Recording[]): ReturnType<typeof attribute> {
    return attribute(this.network, recordings, this.attribution);
  }

  /** Matches every recording against a changed table, so that files may come before their station. */
  async afterNewTable(): Promise<Moves> {
    return this.settle(await this.assignAll());
  }

  /** After files were stored or removed. `stored` are the recordings that came. */
  async afterFiles(stored: Recording[]): Promise<Moves> {
    const fresh = stored.filter(({ stationId }) => stationId !== undefined);
    const isNear = ({ first = NaN }: Recording): boolean =>
      fresh.some((one) => Math.abs((one.first ?? NaN) - first) <= HABIT_REACH_S);
    return this.settle([
      ...fresh,
      ...(this.contenders.length > 0 ? await this.review(isNear) : []),
    ]);
  }

  private async settle(first: Recording[]): Promise<Moves> {
    const { repositories, network } = this;
    // A recording that moves must be compared at its new station. None is compared twice at one.
    const compared = new Set<string>();
    for (let placed = first; placed.length > 0;) {
      for (const { id, stationId } of placed) compared.add(`${id} ${stationId}`);
      const comparison = { repositories, network, attribution: this.attribution };
      const refused = this.contenders.filter(({ stationId }) => stationId === undefined);
      const moved = (await compareOverlaps(comparison, placed, refused))
        ? await this.review(() => false)
        : [];
      placed = moved.filter(({ id, stationId }) => !compared.has(`${id} ${stationId}`));
    }
    await judgeSimulatedData(repositories, network.id);
    return this.moves;
  }

  /** Decides anew on those whose overlaps have changed, and on the others that `isDue` picks. */
  private async review(isDue: (recording: Recording) => boolean): Promise<Recording[]> {
    const { recordings, overlaps } = this.repositories;
    const before = { attribution: this.attribution, ids: this.contenders.map(({ id }) => id) };
    const stored = await overlaps.ofNetwork(this.network.id);
    this.attribution = new Attribution(this.network.stations, stored);
    this.contenders = contendersOf(stored);
    if (this.attribution.sharedMarkers !== before.attribution.sharedMarkers)
      return this.assignAll();
    const known = await recordings.find([...before.ids, ...this.contenders.map(({ id }) => id)]);
    return this.assign(
      known.filter(
        (one) =>
          isDue(one) ||
          this.attribution.opponentsOf(one.id) !== before.attribution.opponentsOf(one.id),
      ),
    );
  }

  private async assignAll(): Promise<Recording[]> {
    const placed: Recording[][] = [];
    for (let after: string | undefined = ''; after !== undefined;) {
      const page = await this.repositories.recordings.observed(this.network.id, {
        after,
        most: RECORDINGS_PER_PAGE,
      });
      placed.push(await this.assign(page));
      after = page.at(RECORDINGS_PER_PAGE - 1)?.id;
    }
    return placed.flat();
  }

  /** Resolves to those that have come to a station. */
  private async assign(stored: Recording[]): Promise<Recording[]> {
    const { recordings, blocks, warnings, overlaps } = this.repositories;
    const habits = new Map<string, Habit>();
    for (const one of stored.filter(({ id }) => this.attribution.opponentsOf(id))) {
      const { station } = this.attribution.claim(one);
      if (station) habits.set(one.id, await overlaps.habitOf(station.id, one.first ?? 0));
    }
    const matched = attribute(this.network, stored, this.attribution, habits);
    await warnings.replace(this.network.id, matched.warnings);
    const moved = matched.recordings.filter((one, at) => one.stationId !== stored[at].stationId);
    if (moved.length === 0) return [];
    const ids = moved.map(({ id }) => id);
    this.moves.lost = this.moves.lost.concat(await blocks.coverageOf(ids));
    await recordings.assign(moved);
    this.moves.gained = this.moves.gained.concat(await blocks.coverageOf(ids));
    const byId = new Map(moved.map((one) => [one.id, one]));
    this.contenders = this.contenders.map((one) => byId.get(one.id) ?? one);
    return moved.filter(({ stationId }) => stationId !== undefined);
  }
}
