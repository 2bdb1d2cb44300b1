-- CreateEnum
CREATE TYPE "overlap_kind" AS ENUM ('rivals', 'copy');

-- DropIndex
DROP INDEX "recordings_station_id_idx";

-- AlterTable
ALTER TABLE "files" ADD COLUMN     "read_at" TIMESTAMPTZ(3);

-- AlterTable
ALTER TABLE "networks" ADD COLUMN     "simulated_by_data" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "recordings" ADD COLUMN     "receiver_serial" TEXT,
ADD COLUMN     "simulated" BOOLEAN NOT NULL DEFAULT false;

-- CreateTable
CREATE TABLE "recording_overlaps" (
    "network_id" UUID NOT NULL,
    "first_id" UUID NOT NULL,
    "second_id" UUID NOT NULL,
    "kind" "overlap_kind" NOT NULL,

    CONSTRAINT "recording_overlaps_pkey" PRIMARY KEY ("first_id","second_id")
);

-- CreateIndex
CREATE INDEX "recording_overlaps_second_id_idx" ON "recording_overlaps"("second_id");

-- CreateIndex
CREATE INDEX "recording_overlaps_network_id_idx" ON "recording_overlaps"("network_id");

-- CreateIndex
CREATE INDEX "recordings_station_id_first_time_idx" ON "recordings"("station_id", "first_time");

-- CreateIndex
CREATE INDEX "recordings_network_id_simulated_idx" ON "recordings"("network_id", "simulated");

-- AddForeignKey
ALTER TABLE "recording_overlaps" ADD CONSTRAINT "recording_overlaps_first_id_fkey" FOREIGN KEY ("first_id") REFERENCES "recordings"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "recording_overlaps" ADD CONSTRAINT "recording_overlaps_second_id_fkey" FOREIGN KEY ("second_id") REFERENCES "recordings"("id") ON DELETE CASCADE ON UPDATE CASCADE;

UPDATE "recordings" r SET "simulated" = true
WHERE EXISTS (
  SELECT 1 FROM "epoch_blocks" b
  WHERE b."recording_id" = r."id" AND b."header"->>'receiverType' = 'SIMULATED'
);
