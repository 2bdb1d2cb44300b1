import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';

/**
 * An idle transaction is ended by the server. This finds those whose process froze in the middle of a
 * statement or of its answer. A backup holds no lock of a row, and is spared.
 */
const END_FROZEN = query<{ pid: number }>(
  `WITH frozen AS MATERIALIZED (
     SELECT pid FROM pg_stat_activity
     WHERE datname = current_database() AND usename = current_user
       AND application_name = current_setting('application_name')
       AND backend_xid IS NOT NULL AND state = 'active' AND wait_event_type = 'Client'
       AND query NOT LIKE 'COPY %' AND state_change < now() - make_interval(secs => $1::float8))
   SELECT pid FROM frozen WHERE pg_terminate_backend(pid)`,
  { pid: 'number' },
);

/** By the database's clock, which all processes share. */
const PULSE = command(`
  INSERT INTO pulses (part, at) SELECT unnest($1::text[]), now()
  ON CONFLICT (part) DO UPDATE SET at = excluded.at`);

const BEATING = query<{ part: string }>(
  'SELECT part FROM pulses WHERE at > now() - make_interval(secs => $1::float8)',
  { part: 'string' },
);

/** What the processes know of each other's health. */
export class HealthRepository extends Repository {
  /** Records that some parts can work. It succeeds only if the database can commit a write. */
  async pulse(parts: string[]): Promise<void> {
    await this.sql.run(PULSE, [parts.toSorted()]);
  }

  /** The parts that have had a pulse lately. */
  async beating(withinS: number): Promise<string[]> {
    return (await this.sql.rows(BEATING, [withinS])).map(({ part }) => part);
  }

  /** Ends the transactions of our own processes that have stood still for so long. Resolves to their number. */
  async endFrozenTransactions(afterS: number): Promise<number> {
    return (await this.sql.rows(END_FROZEN, [afterS])).length;
  }
}
