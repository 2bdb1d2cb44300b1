-- AlterTable
ALTER TABLE "alarms" ADD COLUMN     "withdrawn" TEXT;

-- AlterTable
ALTER TABLE "api_keys" ADD COLUMN     "expires_at" TIMESTAMPTZ(3),
ADD COLUMN     "network_ids" JSONB;

-- AlterTable
ALTER TABLE "channels" ADD COLUMN     "secret_url" TEXT;

-- AlterTable
ALTER TABLE "files" ADD COLUMN     "aged_at" TIMESTAMPTZ(3);

-- AlterTable
ALTER TABLE "networks" ADD COLUMN     "closed_before_time" DOUBLE PRECISION,
ADD COLUMN     "frame" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "retention" JSONB;

-- AlterTable
ALTER TABLE "series" ADD COLUMN     "changed_from_time" DOUBLE PRECISION,
ADD COLUMN     "last_whole" JSONB,
ADD COLUMN     "retired_at" TIMESTAMPTZ(3),
ADD COLUMN     "zero_time" DOUBLE PRECISION;

-- AlterTable
ALTER TABLE "sources" ADD COLUMN     "secret_url" TEXT;

-- AlterTable
ALTER TABLE "stations" ADD COLUMN     "former_names" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "frame_position" JSONB,
ADD COLUMN     "retired_at" TIMESTAMPTZ(3);

-- CreateTable
CREATE TABLE "audit_entries" (
    "id" BIGSERIAL NOT NULL,
    "tenant_id" UUID NOT NULL,
    "network_id" UUID,
    "network" TEXT,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "key_id" UUID,
    "actor" TEXT NOT NULL,
    "object" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "changes" JSONB NOT NULL,

    CONSTRAINT "audit_entries_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "audit_entries_tenant_id_id_idx" ON "audit_entries"("tenant_id", "id");

-- CreateIndex
CREATE INDEX "audit_entries_network_id_id_idx" ON "audit_entries"("network_id", "id");

-- AddForeignKey
ALTER TABLE "audit_entries" ADD CONSTRAINT "audit_entries_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;
