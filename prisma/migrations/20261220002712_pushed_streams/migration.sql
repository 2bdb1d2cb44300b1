-- AlterTable
ALTER TABLE "files" ADD COLUMN     "stream" JSONB;

-- CreateTable
CREATE TABLE "push_logins" (
    "source_id" UUID NOT NULL,
    "mountpoint" TEXT NOT NULL,
    "port" INTEGER,
    "password_hash" TEXT NOT NULL,

    CONSTRAINT "push_logins_pkey" PRIMARY KEY ("source_id")
);

-- CreateTable
CREATE TABLE "casters" (
    "owner" TEXT NOT NULL,
    "lease_ends_at" TIMESTAMPTZ(3) NOT NULL,
    "report" JSONB NOT NULL,

    CONSTRAINT "casters_pkey" PRIMARY KEY ("owner")
);

-- CreateTable
CREATE TABLE "stream_chunks" (
    "id" BIGSERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "source_id" UUID NOT NULL,
    "stream" JSONB NOT NULL,
    "chunk_time" DOUBLE PRECISION NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "stream_chunks_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "push_logins_mountpoint_key" ON "push_logins"("mountpoint");

-- CreateIndex
CREATE UNIQUE INDEX "push_logins_port_key" ON "push_logins"("port");

-- CreateIndex
CREATE INDEX "stream_chunks_network_id_source_id_chunk_time_idx" ON "stream_chunks"("network_id", "source_id", "chunk_time");

-- AddForeignKey
ALTER TABLE "push_logins" ADD CONSTRAINT "push_logins_source_id_fkey" FOREIGN KEY ("source_id") REFERENCES "sources"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "stream_chunks" ADD CONSTRAINT "stream_chunks_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "stream_chunks" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

-- Stored streams keep their bytes from now on, as new ones do.
UPDATE "sources" SET "settings" = "settings" || '{"keep_bytes": true}' WHERE "settings"->>'kind' IN ('ntrip', 'tcp');
