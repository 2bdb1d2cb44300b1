import { Injectable } from '@nestjs/common';
import type { RevisionView } from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { formatGpsTime } from '@groundshift/geodesy';
import { settingsView } from '@groundshift/operations';
import { type Mode, MODES } from '@groundshift/solutions';
import {
  type RevisionRow,
  type StationProvenance,
  Store,
  unpackSolutions,
} from '@groundshift/store';
import { sessionStart } from '../http/period';
import type { SeriesTarget } from './series-target';
import { roundedMm, solutionView } from './solution-view';

type Provenance = RevisionView['provenance'];

function stationView({
  station,
  marker,
  equipment,
}: StationProvenance): Provenance['stations'][number] {
  return {
    id: station,
    held_xyz_m: marker ? [...marker] : null,
    antennas: equipment.map(
      ({ from, antennaType, calibration, eccentricityM: [east, north, up] }) => ({
        from: formatGpsTime(from),
        antenna: antennaType ?? null,
        calibration: calibration ?? null,
        eccentricity_m: { east, north, up },
      }),
    ),
  };
}

@Injectable()
export class RevisionService {
  constructor(private readonly store: Store) {}

  async list(
    { seriesId, name }: SeriesTarget,
    start: string,
    mode?: Mode,
  ): Promise<RevisionView[]> {
    const rows = await this.store.solutions.revisions(
      seriesId,
      sessionStart(start),
      mode ? [mode] : MODES,
    );
    if (rows.length === 0) throw notFound('solution', `${name} ${start}`);
    const origin = (await this.store.series.find(seriesId))?.origin;
    const revisions = [];
    for (const row of rows) {
      revisions.push({
        ...solutionView(name, unpackSolutions(row.packed, origin)[0]),
        current: row.current,
        created_at: row.createdAt.toISOString(),
        epochs: row.epochs,
        residual_rms_mm: row.residualRmsM === null ? null : roundedMm(row.residualRmsM * 1000),
        provenance: await this.provenance(row),
      });
    }
    return revisions;
  }

  private async provenance({ inputs, provenance }: RevisionRow): Promise<Provenance> {
    const stations = [...inputs.stations, ...provenance.references];
    const fileIds = [...stations.flatMap((station) => station.fileIds), ...provenance.orbitFileIds];
    return {
      software_version: provenance.softwareVersion,
      settings: settingsView(provenance.settings),
      weights: inputs.weights ?? null,
      stations: stations.map(stationView),
      files: await this.store.originals.identify(fileIds),
    };
  }
}
