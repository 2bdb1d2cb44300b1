-- DropIndex
DROP INDEX "sources_network_id_name_key";

-- AlterTable
ALTER TABLE "files" ADD COLUMN     "source_id" UUID;

-- AlterTable
ALTER TABLE "sources" DROP COLUMN "kind",
DROP COLUMN "name",
ADD COLUMN     "lease_ends_at" TIMESTAMPTZ(3),
ADD COLUMN     "owner" TEXT,
ADD COLUMN     "password" TEXT,
ADD COLUMN     "report" JSONB;

-- CreateTable
CREATE TABLE "source_entries" (
    "source_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "version" TEXT NOT NULL,

    CONSTRAINT "source_entries_pkey" PRIMARY KEY ("source_id","name")
);

-- CreateIndex
CREATE INDEX "files_source_id_name_idx" ON "files"("source_id", "name");

-- CreateIndex
CREATE INDEX "sources_network_id_idx" ON "sources"("network_id");

-- AddForeignKey
ALTER TABLE "files" ADD CONSTRAINT "files_source_id_fkey" FOREIGN KEY ("source_id") REFERENCES "sources"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "source_entries" ADD CONSTRAINT "source_entries_source_id_fkey" FOREIGN KEY ("source_id") REFERENCES "sources"("id") ON DELETE CASCADE ON UPDATE CASCADE;
