import type { Readable } from 'node:stream';
import { Controller, Delete, Get, HttpStatus, Post, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type FileDetail,
  fileDetailSchema,
  fileSchema,
  type FilesQuery,
  filesQuerySchema,
  type FileView,
  type Page,
  pageOf,
  type UploadQuery,
  uploadQuerySchema,
  uploadSchema,
  type UploadView,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import type { NetworkModel } from '@groundshift/store';
import { PathId, PathNetwork } from '../access/request.decorators';
import { asDownload, MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { type BodyStream, RawBody } from '../http/request-body';
import { FileService } from './file.service';

@ApiTags('Files')
@Controller('v1/networks/:network/files')
export class FileController {
  constructor(
    private readonly files: FileService,
    private readonly operations: Operations,
  ) {}

  @Post()
  @Operation({
    role: 'write',
    summary: 'Upload observations, orbits, calibrations or an archive of them',
    description: 'Answers once the file is durably stored. Sending it again does no harm.',
    status: HttpStatus.ACCEPTED,
    uploads: [MediaType.bytes],
    answer: uploadSchema,
  })
  upload(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: uploadQuerySchema }) query: UploadQuery,
    @RawBody() body: BodyStream,
  ): Promise<UploadView> {
    return this.files.accept(network, query, body);
  }

  @Get()
  @Operation({ role: 'read', summary: 'List the files, newest first', answer: pageOf(fileSchema) })
  list(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: filesQuerySchema }) query: FilesQuery,
  ): Promise<Page<FileView>> {
    return this.files.list(network, query);
  }

  @Get(':id')
  @Operation({
    role: 'read',
    summary: "Read a file's contents, errors and quality figures",
    answer: fileDetailSchema,
  })
  read(@PathNetwork() network: NetworkModel, @PathId('file') id: string): Promise<FileDetail> {
    return this.files.read(network, id);
  }

  @Get(':id/content')
  @Operation({
    role: 'read',
    summary: 'Download a file as it was received',
    downloads: [MediaType.bytes],
  })
  async content(
    @PathNetwork() network: NetworkModel,
    @PathId('file') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Readable> {
    const { name, sha256, sizeBytes, bytes } = await this.files.original(network, id);
    asDownload(reply, name, MediaType.bytes);
    reply.header('content-length', sizeBytes).header('etag', `"${sha256}"`);
    return bytes;
  }

  @Delete(':id')
  @Operation({ role: 'write', summary: 'Delete a file, and solve its sessions again without it' })
  delete(@PathNetwork() network: NetworkModel, @PathId('file') id: string): Promise<void> {
    return this.operations.files.delete(network.id, id);
  }
}
