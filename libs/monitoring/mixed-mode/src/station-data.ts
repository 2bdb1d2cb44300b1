export type { Equipment, ReferenceData, StationData } from '@groundshift/stations';
