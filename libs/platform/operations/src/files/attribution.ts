import { StationMatcher } from '@groundshift/stations';
import type {
  Coverage,
  NetworkModel,
  Recording,
  Repositories,
  WarningSet,
} from '@groundshift/store';

const RECORDINGS_PER_PAGE = 2000;

/** Finds the station of each recording, with what there is to say about that. */
export function attribute(
  network: NetworkModel,
  recordings: Recording[],
): { recordings: Recording[]; warnings: WarningSet[] } {
  const matcher = new StationMatcher(network.stations);
  const warnings: WarningSet[] = [];
  const attributed = recordings.map((recording) => {
    if (recording.first === undefined) return recording;
    const match = matcher.match(recording);
    const { id, fileId } = recording;
    warnings.push({ scope: `match:${id}`, fileId, warnings: match.warnings });
    return { ...recording, stationId: match.station?.id };
  });
  return { recordings: attributed, warnings };
}

/** Matches every recording against a changed table, so that files may come before their station. */
export async function reattribute(
  { recordings, blocks, warnings }: Repositories,
  network: NetworkModel,
): Promise<{ lost: Coverage[]; gained: Coverage[] }> {
  const lost: Coverage[][] = [];
  const gained: Coverage[][] = [];
  for (let after: string | undefined = ''; after !== undefined;) {
    const page = await recordings.observed(network.id, { after, most: RECORDINGS_PER_PAGE });
    const matched = attribute(network, page);
    await warnings.replace(network.id, matched.warnings);
    const moved = matched.recordings.filter((one, at) => one.stationId !== page[at].stationId);
    if (moved.length > 0) {
      const ids = moved.map(({ id }) => id);
      lost.push(await blocks.coverageOf(ids));
      await recordings.assign(moved);
      gained.push(await blocks.coverageOf(ids));
    }
    after = page.at(RECORDINGS_PER_PAGE - 1)?.id;
  }
  return { lost: lost.flat(), gained: gained.flat() };
}
