import type { SecretBox } from '@groundshift/runtime';
import type { Prisma } from '../generated/client';
import type { Sql } from './sql';

/** The typed client and plain SQL, both on the same pool or in the same transaction. */
export interface Database {
  prisma: Prisma.TransactionClient;
  sql: Sql;
  secrets: SecretBox;
}

export abstract class Repository {
  protected readonly prisma: Prisma.TransactionClient;
  protected readonly sql: Sql;
  protected readonly secrets: SecretBox;

  constructor({ prisma, sql, secrets }: Database) {
    this.prisma = prisma;
    this.sql = sql;
    this.secrets = secrets;
  }
}
