import type { SourceHealth } from '@groundshift/contracts';

export const isAiling = ({ state }: SourceHealth): boolean =>
  state === 'failing' || state === 'unattended' || state === 'waiting';
