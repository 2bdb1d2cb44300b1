import { Repository } from '../connection/repository';
import { fromJson, jsonField, storableText } from '../connection/values';
import type { AuditEntry as AuditRow } from '../generated/client';

/** Null stands for no value. */
export interface FieldChange {
  field: string;
  old: unknown;
  new: unknown;
}

export interface AuditEntry extends Omit<AuditRow, 'id' | 'changes'> {
  id: number;
  changes: FieldChange[];
}

export interface AuditFilter {
  tenantId?: string;
  networkId?: string;
  object?: string;
  /** The id of the last entry of the page before. */
  before?: number;
  most: number;
}

/** Who changed what. Write an entry in the transaction of its change. */
export class AuditRepository extends Repository {
  async add(entries: Omit<AuditEntry, 'id' | 'at'>[]): Promise<void> {
    if (entries.length === 0) return;
    await this.prisma.auditEntry.createMany({
      data: entries.map((entry) => ({
        ...entry,
        name: storableText(entry.name),
        changes: jsonField(entry.changes),
      })),
    });
  }

  /** Newest first. */
  async list({ before, most, ...where }: AuditFilter): Promise<AuditEntry[]> {
    const rows = await this.prisma.auditEntry.findMany({
      where: { ...where, id: { lt: before } },
      orderBy: { id: 'desc' },
      take: most,
    });
    return rows.map((row) => ({ ...row, id: Number(row.id), changes: fromJson(row.changes) }));
  }
}
