import type { VNode } from 'preact';
import type { StationView } from '@groundshift/contracts';
import { NATURAL_ORDER } from '../controls/data-table';
import { Select } from '../controls/fields';
import { Loaded } from '../controls/loaded';
import { useStations } from '../shell/network-context';

interface StationSelectProps {
  label: string;
  name: string;
  initial?: string | null;
  /** The label of a first choice that names no station. */
  any?: string;
  /** Default: all. */
  role?: StationView['role'];
  /** Without `initial`, the place in the list of the one that is chosen at first. Default 0. */
  rank?: number;
}

export function StationSelect({ any, role, rank, ...select }: StationSelectProps): VNode {
  return (
    <Loaded query={useStations()} quiet>
      {(stations) => {
        // A station that has since been deleted must not silently become another.
        const ids = new Set([
          ...stations.flatMap((station) => (role && station.role !== role ? [] : station.id)),
          ...(select.initial ? [select.initial] : []),
        ]);
        const options = [...ids].sort(NATURAL_ORDER.compare).map((id) => [id, id] as const);
        return (
          <Select
            {...select}
            initial={select.initial ?? (rank ? options.at(rank)?.[0] : undefined)}
            options={any ? [['', any], ...options] : options}
          />
        );
      }}
    </Loaded>
  );
}
