import type { FileFigures, StreamFigures } from '@groundshift/contracts';
import {
  type ClaimedSource,
  DatabaseUnavailableError,
  type SourceReport,
} from '@groundshift/store';
import { createLogger, type Logger } from '@groundshift/telemetry';
import { type Fault, faultOf } from './fault';

const logger = createLogger('sources');

const DATABASE_AWAY: Fault = {
  code: 'database-unavailable',
  message: "Groundshift's database could not be reached.",
};
const OWN_FAULT: Fault = {
  code: 'internal-error',
  message: "Groundshift met an error of its own. The ingest worker's log has it.",
};

/** The health of one source. It carries on from where the source's former owner left it. */
export class HealthLog {
  private readonly current: SourceReport;
  private readonly logger: Logger;

  constructor({ id, networkId, report }: ClaimedSource) {
    const blank = { last_data_at: null, problems: [], stream: null, files: null };
    this.current = { ...blank, ...report, state: 'starting', message: null };
    this.logger = logger.child({ source: id, networkId });
  }

  get report(): SourceReport {
    return this.current;
  }

  get stream(): StreamFigures {
    return (this.current.stream ??= {
      connections: 0,
      bytes: 0,
      frames: 0,
      skipped_bytes: 0,
      bad_checksums: 0,
      epochs: 0,
      ephemerides: 0,
      last_epoch: null,
      latency_s: null,
      messages: {},
    });
  }

  get files(): FileFigures {
    return (this.current.files ??= { taken: 0, waiting: 0, last_name: null });
  }

  gotData(): void {
    this.current.last_data_at = new Date().toISOString();
  }

  tookFile(name: string): void {
    this.gotData();
    this.files.taken++;
    this.files.last_name = name;
  }

  working(): void {
    if (this.current.state === 'failing') this.logger.info('A source works again');
    this.current.state = 'working';
    this.current.message = null;
  }

  /** The log gets it once, however long it lasts. */
  failing(fault: Fault, err?: unknown): void {
    if (this.current.message !== fault.message) {
      this.logger.warn({ code: fault.code, err }, `A source is failing. ${fault.message}`);
    }
    this.current.state = 'failing';
    this.current.message = fault.message;
    this.note(fault);
  }

  failedWith(error: unknown): void {
    const fault = error instanceof DatabaseUnavailableError ? DATABASE_AWAY : faultOf(error);
    this.failing(fault ?? OWN_FAULT, fault ? undefined : error);
  }

  /** Something that the user should know, but that does not stop the source. */
  note({ code, message }: Fault, times = 1): void {
    const { problems } = this.current;
    const count = times + (problems.find((problem) => problem.code === code)?.count ?? 0);
    this.current.problems = [
      { code, message, count, last_at: new Date().toISOString() },
      ...problems.filter((problem) => problem.code !== code),
    ];
  }
}
