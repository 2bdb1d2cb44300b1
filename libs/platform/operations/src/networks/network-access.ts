import { InputError } from '@groundshift/diagnostics';
import type { NetworkModel, Repositories, Store } from '@groundshift/store';

export async function requireNetwork(
  repositories: Repositories,
  networkId: string,
): Promise<NetworkModel> {
  const network = await repositories.networks.model(networkId);
  if (!network) throw new InputError('network-not-found', 'The network does not exist any more.');
  return network;
}

/** A transaction under the network's lock, with the network as it is at its beginning. */
export function changeNetwork<Result>(
  store: Store,
  networkId: string,
  work: (repositories: Repositories, network: NetworkModel) => Promise<Result>,
): Promise<Result> {
  return store.inNetwork(networkId, async (repositories) =>
    work(repositories, await requireNetwork(repositories, networkId)),
  );
}
