import type { NetworkOverview, StationView } from '@groundshift/contracts';
import type { UseQueryResult } from '@tanstack/preact-query';
import { createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { below } from '../server/address';
import { useList } from '../server/queries';
import { networkLink } from './route';

export const NetworkContext = createContext<NetworkOverview | undefined>(undefined);

export interface OpenNetwork {
  network: NetworkOverview;
  /** A path of the API below the network. */
  path: (...segments: string[]) => string;
  /** A link to one of the network's pages. */
  link: (...segments: string[]) => string;
}

export function useNetwork(): OpenNetwork {
  const network = useContext(NetworkContext);
  if (!network) throw new Error("useNetwork is for a network's pages");
  return {
    network,
    path: (...segments) => below('networks', network.name, ...segments),
    link: (...segments) => networkLink(network.name, ...segments),
  };
}

export const useStations = (): UseQueryResult<StationView[]> =>
  useList(useNetwork().path('stations'));

export function StationLink({ id }: { id: string }): VNode {
  return <a href={useNetwork().link('stations', id)}>{id}</a>;
}
