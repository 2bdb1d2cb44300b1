import { InputError } from '@groundshift/diagnostics';
import { sniffReceiverLog } from '@groundshift/receiver-logs';
import type { ArchiveMember } from './containers/archive-member';
import { ByteStream } from './containers/byte-stream';
import { bunzip2 } from './containers/bzip2';
import { gunzip } from './containers/deflate';
import { tarMembers } from './containers/tar';
import { uncompress } from './containers/unix-compress';
import { zipMembers } from './containers/zip';
import { FileReport } from './file-report';
import type { FileKind, Input, InputItem } from './input-item';
import { INPUT_LIMITS, InputBudget, type InputLimits, LIMIT_EXCEEDED } from './limits';
import { readReceiverLog } from './read-receiver-log';
import { readText } from './read-text';
import { textFormatOf } from './text-formats';
import { toUtf8, utf16Encoding } from './text/encodings';
import { isOfficeDocument, unusedFile } from './unrecognised';

/** Enough to find frames in a raw log that opens with a receiver's chatter. */
const HEAD_BYTES = 2 ** 16;
const HEAD_TEXT_BYTES = 2 ** 13;

interface Container<Content> {
  name: string;
  /** Matches the first bytes, read as Latin-1. */
  magic: RegExp;
  open: (source: ByteStream, budget: InputBudget) => AsyncGenerator<Content>;
}

/* eslint-disable no-control-regex -- magic numbers */
const COMPRESSORS: Container<Buffer>[] = [
  { name: 'gzip', magic: /^\x1f\x8b/, open: gunzip },
  { name: 'Unix compress', magic: /^\x1f\x9d/, open: uncompress },
  { name: 'bzip2', magic: /^BZh[1-9]/, open: bunzip2 },
];
const ARCHIVES: Container<ArchiveMember>[] = [
  { name: 'zip', magic: /^PK(\x03\x04|\x05\x06)/, open: zipMembers },
  { name: 'tar', magic: /^.{257}ustar[\0 ]/s, open: tarMembers },
];
/* eslint-enable no-control-regex */

/** A file, with the names of the containers around it from the inside out. */
interface Place {
  file: string;
  containers: string[];
}

/**
 * Reads any input as a stream, recognising containers and formats by their content. Faults in the
 * data become `warning` and `error` items; only what `input.chunks` throws is thrown.
 */
export function readInput(
  input: Input,
  limits: InputLimits = INPUT_LIMITS,
): AsyncGenerator<InputItem> {
  return new InputWalk(input, new InputBudget(limits)).read();
}

/** The way down through the containers of one input. */
class InputWalk {
  /** A fault of an outer container surfaces in each layer inside it, and is told once. */
  private readonly reported = new Set<InputError>();
  private announced = false;
  private refused = false;

  constructor(
    private readonly input: Input,
    private readonly budget: InputBudget,
  ) {}

  read(): AsyncGenerator<InputItem> {
    const { name, chunks, sizeBytes = 0 } = this.input;
    const content = new ByteStream(chunks, (bytes) => {
      this.budget.checkSize(sizeBytes);
      this.budget.spendRead(bytes);
    });
    return this.readGuarded({ file: name, containers: [] }, content);
  }

  private async *readGuarded(place: Place, content: ByteStream): AsyncGenerator<InputItem> {
    const { file } = place;
    this.announced = false;
    try {
      yield* this.readLayer(place, content);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (this.reported.has(error)) return;
      this.reported.add(error);
      this.refused ||= error.code === LIMIT_EXCEEDED;
      if (!this.announced) yield this.announce(place, 'unknown', 'unreadable');
      const located = new InputError(error.code, error.reason, { ...error.place, file });
      yield { file, type: 'error', error: located };
    } finally {
      await content.close();
    }
  }

  private async *readLayer(place: Place, content: ByteStream): AsyncGenerator<InputItem> {
    const head = await content.peek(HEAD_BYTES);
    const start = head.toString('latin1', 0, 512);
    const compressor = COMPRESSORS.find(({ magic }) => magic.test(start));
    const archive = ARCHIVES.find(({ magic }) => magic.test(start));
    const encoding = utf16Encoding(head);
    if (compressor) {
      const inner = this.enter(place, compressor.name);
      const expanded = compressor.open(content, this.budget);
      const meter = (bytes: number): void => this.budget.spendExpanded(bytes);
      yield* this.readGuarded(inner, new ByteStream(expanded, meter));
    } else if (archive && !isOfficeDocument(head)) {
      yield* this.readMembers(this.enter(place, archive.name), archive.open(content, this.budget));
    } else if (encoding) {
      const inner = this.enter(place, 'UTF-16');
      yield* this.readGuarded(inner, new ByteStream(toUtf8(content, encoding)));
    } else {
      yield* this.readFile(place, content, head);
    }
  }

  private async *readMembers(
    archive: Place,
    members: AsyncGenerator<ArchiveMember>,
  ): AsyncGenerator<InputItem> {
    let isEmpty = true;
    for await (const { name, content } of members) {
      isEmpty = false;
      const member = { ...archive, file: `${archive.file}/${name}` };
      yield* this.readGuarded(member, new ByteStream(content));
      if (this.refused) return;
      this.announced = false;
    }
    if (isEmpty) throw new InputError('empty-archive', 'The archive holds no file.');
  }

  private async *readFile(
    place: Place,
    content: ByteStream,
    head: Buffer,
  ): AsyncGenerator<InputItem> {
    const lines = firstLines(head);
    const format = textFormatOf(lines);
    if (format) {
      yield this.announce(place, format.kind, format.name);
      yield* readText(place.file, format, content, head);
      return;
    }
    const protocols = sniffReceiverLog(head);
    if (protocols.length > 0) {
      yield this.announce(place, 'raw', protocols.join(' and '));
      yield* readReceiverLog(place.file, content, this.input.approximateTime);
      return;
    }
    if (content.failure) throw content.failure;
    const { kind, code, message } = unusedFile(place.file, head, lines);
    yield this.announce(place, 'unknown', kind);
    const report = new FileReport(place.file);
    report.warn(code, message);
    yield* report.take();
  }

  private enter(place: Place, container: string): Place {
    this.budget.checkNesting(place.containers.length + 1);
    return { ...place, containers: [container, ...place.containers] };
  }

  private announce({ file, containers }: Place, kind: FileKind, format: string): InputItem {
    this.announced = true;
    return { file, type: 'file', kind, format: [format, ...containers].join(', ') };
  }
}

/** The lines at the start of a file, from the first that is not blank. */
function firstLines(head: Buffer): string[] {
  return head
    .toString('latin1', 0, HEAD_TEXT_BYTES)
    .replace(/^(\xef\xbb\xbf)?(\s*[\r\n])?/, '')
    .split(/[\r\n]+/);
}
