import type { VNode } from 'preact';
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
}

export function StationSelect({ any, ...select }: StationSelectProps): VNode {
  return (
    <Loaded query={useStations()} quiet>
      {(stations) => {
        // A station that has since been deleted must not silently become another.
        const ids = new Set([
          ...stations.map(({ id }) => id),
          ...(select.initial ? [select.initial] : []),
        ]);
        const options = [...ids].sort(NATURAL_ORDER.compare).map((id) => [id, id] as const);
        return <Select {...select} options={any ? [['', any], ...options] : options} />;
      }}
    </Loaded>
  );
}
