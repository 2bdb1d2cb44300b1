import { InputError } from '@groundshift/diagnostics';
import type { ByteStream } from './containers/byte-stream';
import { TRUNCATED_FILE } from './containers/container-errors';
import { FileReport } from './file-report';
import type { InputItem } from './input-item';
import { LABEL_COLUMN } from './rinex/header-line';
import { type TextFormat, textFormatOf } from './text-formats';
import type { Line, LineReader, Run } from './text/line';
import { LineSplitter } from './text/line-splitter';

const LETTER_A = 0x41;
const NUMBER_SIGN = 0x23;

/** Reads a text file, which may be several files joined end to end, even of different formats. */
export async function* readText(
  file: string,
  format: TextFormat,
  content: ByteStream,
  head: Buffer,
): AsyncGenerator<InputItem> {
  const report = new FileReport(file);
  const parts = new JoinedFiles(report, format.open(report));
  const splitter = new LineSplitter(head, parts);
  let failure: InputError | undefined;
  try {
    try {
      for await (const chunk of content) {
        splitter.push(chunk);
        yield* report.take();
      }
    } catch (error) {
      // After an early end the rest is worth finishing. After damage, what is still held is suspect.
      if (!(error instanceof InputError) || error.code !== TRUNCATED_FILE) throw error;
      failure = error;
    }
    splitter.finish();
    parts.finish(splitter.lineCount);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    failure ??= error;
  }
  report.summarise();
  yield* report.take();
  if (failure) throw failure;
}

/** Hands lines to a reader, and changes reader where another file starts. */
class JoinedFiles {
  private started = false;

  constructor(
    private readonly report: FileReport,
    private reader: LineReader,
  ) {}

  read(line: Line): void {
    const mayStartFile = line.at(LABEL_COLUMN) >= LETTER_A || line.at(0) === NUMBER_SIGN;
    if (mayStartFile && this.started && !this.reader.inHeader) this.switchReaderAt(line);
    this.started ||= !line.isBlank();
    this.reader.read(line);
  }

  readRun(chunk: Buffer, start: number): Run | undefined {
    return this.reader.readRun?.(chunk, start);
  }

  finish(lastLine: number): void {
    this.reader.finish(lastLine);
  }

  private switchReaderAt(line: Line): void {
    const text = line.text();
    const format = /VERS|^#/i.test(text) && !/COMMENT/i.test(text) && textFormatOf([text]);
    if (!format) return;
    try {
      this.reader.finish(line.number - 1);
    } catch (error) {
      // An empty part is no reason to lose those after it.
      if (!(error instanceof InputError)) throw error;
      this.report.leaveOut(error.code, error.reason, error.place.line);
    }
    this.reader = format.open(this.report);
  }
}
