import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type {
  FileDetail,
  FilesQuery,
  FileView,
  Page,
  UploadQuery,
  UploadView,
} from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { Operations, warningView } from '@groundshift/operations';
import { type FileRow, type NetworkModel, Store } from '@groundshift/store';
import { ApiConfiguration } from '../api-configuration';
import { decodeCursor, toPage } from '../http/cursor';
import { timeOrNull } from '../http/period';
import type { BodyStream } from '../http/request-body';
import { qualityView } from '../quality/quality-view';

/** PostgreSQL has no year 0, which ISO 8601 allows. */
const positionSchema = z.tuple([z.iso.datetime().startsWith('2'), z.guid()]);

function fileView({ receivedAt, sizeBytes, contents, warnings, ...file }: FileRow): FileView {
  return {
    ...file,
    size_bytes: sizeBytes,
    received_at: receivedAt.toISOString(),
    contents: contents.map((one) => ({
      ...one,
      first: timeOrNull(one.first),
      last: timeOrNull(one.last),
    })),
    warnings: warnings.map(warningView),
  };
}

@Injectable()
export class FileService {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
    private readonly configuration: ApiConfiguration,
  ) {}

  async accept(
    network: NetworkModel,
    { name, date }: UploadQuery,
    body: BodyStream,
  ): Promise<UploadView> {
    const chunks = body.chunks(this.configuration.maxUploadBytes);
    const file = { name, chunks, approximateTime: date };
    const { id, duplicate } = await this.operations.files.accept(network.id, file);
    return { ...fileView(await this.find(network, id)), duplicate };
  }

  async list(network: NetworkModel, { state, cursor, limit }: FilesQuery): Promise<Page<FileView>> {
    const after = decodeCursor(cursor, positionSchema);
    const rows = await this.store.fileList.list(network.id, { state, after, most: limit + 1 });
    return toPage(rows, limit, ({ receivedAt, id }) => [receivedAt, id], fileView);
  }

  async read(network: NetworkModel, id: string): Promise<FileDetail> {
    const file = fileView(await this.find(network, id));
    return { ...file, quality: (await this.store.quality.ofFile(id)).map(qualityView) };
  }

  async original(network: NetworkModel, id: string): Promise<FileRow & { bytes: Readable }> {
    const file = await this.find(network, id);
    const [original] = await this.store.originals.find([file.id]);
    return {
      ...file,
      bytes: Readable.from(this.operations.files.read(original), { objectMode: false }),
    };
  }

  private async find(network: NetworkModel, id: string): Promise<FileRow> {
    const file = await this.store.fileList.find(network.id, id);
    if (!file) throw notFound('file', id);
    return file;
  }
}
