import {
  type AntennaCalibration,
  antennaModel,
  type PackedCalibration,
  unpackCalibration,
} from '@groundshift/antennas';
import { insertRows, type Sql, storableText } from './sql';

export interface StoredCalibration {
  fileId: string;
  calibration: AntennaCalibration;
}

export class CalibrationRepository {
  constructor(private readonly sql: Sql) {}

  add(networkId: string, fileId: string, calibrations: PackedCalibration[]): Promise<void> {
    return insertRows(
      this.sql,
      'calibrations (network_id, file_id, model, bytes)',
      calibrations.map(({ model, bytes }) => [networkId, fileId, storableText(model), bytes]),
    );
  }

  /** Those of an antenna's model, from the file whose name sorts last first: igs20 before igs14. */
  async ofModel(networkId: string, antennaType: string): Promise<StoredCalibration[]> {
    const rows = await this.sql.rows<{ fileId: string; bytes: Buffer }>(
      `SELECT c.file_id AS "fileId", c.bytes FROM calibrations c JOIN files f ON f.id = c.file_id
       WHERE c.network_id = $1::uuid AND c.model = $2 ORDER BY f.name DESC, f.sha256, c.id`,
      [networkId, antennaModel(antennaType)],
    );
    return rows.map(({ fileId, bytes }) => ({ fileId, calibration: unpackCalibration(bytes) }));
  }

  async modelsIn(fileId: string): Promise<string[]> {
    const rows = await this.sql.rows<{ model: string }>(
      'SELECT DISTINCT model FROM calibrations WHERE file_id = $1::uuid',
      [fileId],
    );
    return rows.map(({ model }) => model);
  }
}
