import { LRUCache } from 'lru-cache';
import { findCalibration } from '@groundshift/antennas';
import type { Warning } from '@groundshift/diagnostics';
import { type Enu, formatGpsTime, type TimeSpan } from '@groundshift/geodesy';
import { equipmentHistory, type KnownEquipment, type PackedStation } from '@groundshift/stations';
import { markerOf, type NetworkModel, type NetworkStation } from '../networks/network-model';
import type { Repositories } from '../repositories';
import type { StationProvenance } from '../results/provenance';
import type { WarningSet } from '../results/warning.repository';
import type { StoredCalibration } from './calibration.repository';
import type { StoredBlock } from './epoch-block.repository';

export interface LoadedStation {
  packed: PackedStation;
  provenance: StationProvenance;
  /** How much of the span its data covers, overlaps counted once. 0 with nothing but overhangs. */
  observedS: number;
  /** About this span. */
  warnings: Warning[];
  /** About its antennas, which outlast the span. */
  antennaWarnings: WarningSet[];
}

/** No estimate from phases is this uncertain. */
const LEAST_CODE_SIGMA_M = 1;
const CACHED_ANTENNA_MODELS = 500;

/** Gathers all that the solver needs of a station: observations, dated equipment and calibrations. */
export class StationLoader {
  private readonly calibrations = new LRUCache<string, StoredCalibration[]>({
    max: CACHED_ANTENNA_MODELS,
  });

  constructor(private readonly repositories: Repositories) {}

  async load(
    network: NetworkModel,
    station: NetworkStation,
    span: TimeSpan,
  ): Promise<LoadedStation> {
    const { name, seriesId } = station;
    const blocks = await this.repositories.blocks.inSpan(station.id, span);
    const { equipment, contradictory } = equipmentHistory(station.antennaHistory, blocks, span);
    const fileIds = new Set(blocks.flatMap(({ fileId }) => fileId ?? []));
    const antennaWarnings: WarningSet[] = [];
    const used: StationProvenance['equipment'] = [];
    for (const entry of equipment) {
      const { source, fallback } = await this.calibrate(network, entry);
      const calibration = source?.calibration;
      if (source) fileIds.add(source.fileId);
      used.push({
        ...entry,
        calibration: calibration?.type,
        calibrationSerial: calibration?.serialNumber,
        calibrationFile: source?.fileName,
      });
      const message = `${name}: ${fallback}.`;
      antennaWarnings.push({
        scope: `antenna:${seriesId}:${entry.antennaType ?? ''}`,
        seriesId,
        warnings: fallback ? [{ code: 'no-calibration', message, station: name }] : [],
      });
    }
    const marker = markerOf(station);
    return {
      packed: {
        id: name,
        marker,
        markerSigmaM: markerSigmaOf(station),
        equipment,
        blocks: blocks.flatMap(({ bytes }) => bytes ?? []),
      },
      provenance: {
        station: name,
        marker: station.role === 'reference' ? marker : undefined,
        equipment: used,
        fileIds: [...fileIds],
      },
      observedS: observedSeconds(blocks),
      warnings: contradictory ? [contradiction(name, span)] : [],
      antennaWarnings,
    };
  }

  /** The same from the blocks of the live windows, for several stations at once. */
  async loadWindow(
    network: NetworkModel,
    stations: NetworkStation[],
    span: TimeSpan,
  ): Promise<PackedStation[]> {
    const all = await this.repositories.windows.blocksIn(
      stations.map(({ id }) => id),
      span,
    );
    const packed: PackedStation[] = [];
    for (const station of stations) {
      const blocks = withWholeHeaders(all.filter(({ stationId }) => stationId === station.id));
      const { equipment } = equipmentHistory(station.antennaHistory, blocks, span);
      for (const entry of equipment) await this.calibrate(network, entry);
      const bytes = blocks.map((block) => block.bytes);
      packed.push({ id: station.name, marker: markerOf(station), equipment, blocks: bytes });
    }
    return packed;
  }

  /** Gives an antenna its own calibration or its type's, turned as it is mounted. */
  private async calibrate(
    network: NetworkModel,
    entry: KnownEquipment,
  ): Promise<{ source?: StoredCalibration; fallback?: string }> {
    const stored = await this.calibrationsOf(network, entry.antennaType);
    const candidates = stored.map(({ calibration }) => calibration);
    const { calibration, fallback } = findCalibration(
      candidates,
      entry.antennaType,
      entry.antennaSerial,
    );
    entry.calibration = calibration && { ...calibration, azimuthDeg: entry.antennaAzimuthDeg };
    return { source: stored.find((one) => one.calibration === calibration), fallback };
  }

  private async calibrationsOf(network: NetworkModel, type?: string): Promise<StoredCalibration[]> {
    if (!type?.trim()) return [];
    const key = `${network.id} ${network.version} ${type}`;
    const found =
      this.calibrations.get(key) ??
      (await this.repositories.calibrations.ofModel(network.id, type));
    this.calibrations.set(key, found);
    return found;
  }
}

/**
 * A receiver describes its antenna only now and then. A block that has not heard it yet must not pass
 * for a change of antenna, which would look like a step of the antenna's height.
 */
function withWholeHeaders<Block extends Pick<StoredBlock, 'header'>>(blocks: Block[]): Block[] {
  let header = blocks.reduceRight((later, block) => ({ ...later, ...block.header }), {});
  return blocks.map((block) => ({ ...block, header: (header = { ...header, ...block.header }) }));
}

/** The datum of a local frame is exact in that frame, however far off its code position is. */
function markerSigmaOf({ position, estimate }: NetworkStation): Enu | undefined {
  const isDatum = estimate?.localFrame && estimate.sigmaM[0] >= LEAST_CODE_SIGMA_M;
  return position || isDatum ? undefined : estimate?.sigmaM;
}

/** The blocks ascend by their first epoch. An epoch counts as a second. */
function observedSeconds(blocks: StoredBlock[]): number {
  let [totalS, reached] = [0, -Infinity];
  for (const { first, last } of blocks.filter(({ use }) => use === 'session')) {
    totalS += Math.max(0, last + 1 - Math.max(first, reached));
    reached = Math.max(reached, last + 1);
  }
  return totalS;
}

function contradiction(station: string, { start }: TimeSpan): Warning {
  return {
    code: 'equipment-conflict',
    message:
      `${station}: files for ${formatGpsTime(start)} disagree on the antenna or its height. ` +
      'Give antenna and antenna_height in the station table, or delete the wrong file.',
    station,
  };
}
