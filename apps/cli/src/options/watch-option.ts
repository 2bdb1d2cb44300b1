import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';

export interface Watch {
  network: string;
  folder: string;
}

export interface WatchOption {
  watch?: Watch[];
}

function addWatch(text: string, earlier: Watch[] = []): Watch[] {
  const [, network, folder] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (folder === undefined) throw new InvalidArgumentError('Write NETWORK=DIR.');
  return [...earlier, { network, folder: resolve(folder) }];
}

export function watchOption(): Option {
  return new Option(
    '--watch <NETWORK=DIR>',
    'take in the files that arrive in DIR; a new network gets DIR/stations.csv (may be repeated)',
  ).argParser(addWatch);
}
