import {
  type AntennaCalibration,
  antennaModel,
  type PackedCalibration,
  unpackCalibration,
} from '@groundshift/antennas';
import { Repository } from '../connection/repository';
import { insertRows } from '../connection/sql';
import { insertion, query } from '../connection/statement';
import { storableText } from '../connection/values';

export interface StoredCalibration {
  fileId: string;
  fileName: string;
  calibration: AntennaCalibration;
}

const ADD = insertion('calibrations', ['network_id', 'file_id', 'model', 'bytes']);

const OF_MODEL = query<{ fileId: string; fileName: string; bytes: Buffer }>(
  `SELECT c.file_id AS "fileId", f.name AS "fileName", c.bytes FROM calibrations c JOIN files f ON f.id = c.file_id
       WHERE c.network_id = $1::uuid AND c.model = $2 ORDER BY f.name DESC, f.sha256, c.id`,
  { fileId: 'string', fileName: 'string', bytes: 'bytes' },
);

export class CalibrationRepository extends Repository {
  add(networkId: string, fileId: string, calibrations: PackedCalibration[]): Promise<void> {
    return insertRows(
      this.sql,
      ADD,
      calibrations.map(({ model, bytes }) => [networkId, fileId, storableText(model), bytes]),
    );
  }

  /** Those of an antenna's model, from the file whose name sorts last first: igs20 before igs14. */
  async ofModel(networkId: string, antennaType: string): Promise<StoredCalibration[]> {
    const rows = await this.sql.rows(OF_MODEL, [networkId, antennaModel(antennaType)]);
    return rows.map(({ bytes, ...file }) => ({ ...file, calibration: unpackCalibration(bytes) }));
  }

  async modelsIn(fileId: string): Promise<string[]> {
    const groups = await this.prisma.calibration.groupBy({ by: ['model'], where: { fileId } });
    return groups.map(({ model }) => model);
  }
}
