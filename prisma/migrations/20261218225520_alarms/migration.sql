-- DropIndex
DROP INDEX "alarms_network_id_idx";

-- AlterTable
ALTER TABLE "alarms" ADD COLUMN     "acknowledged_at" TIMESTAMPTZ(3),
ADD COLUMN     "cleared_at" TIMESTAMPTZ(3),
ADD COLUMN     "data_time" DOUBLE PRECISION NOT NULL,
ADD COLUMN     "kind" TEXT NOT NULL,
ADD COLUMN     "level" TEXT NOT NULL,
ADD COLUMN     "message" TEXT NOT NULL,
ADD COLUMN     "opened_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
ADD COLUMN     "other_station" TEXT,
ADD COLUMN     "rule_id" UUID,
ADD COLUMN     "rule_name" TEXT NOT NULL,
ADD COLUMN     "since_time" DOUBLE PRECISION NOT NULL,
ADD COLUMN     "state" TEXT NOT NULL,
ADD COLUMN     "station" TEXT,
ADD COLUMN     "threshold" DOUBLE PRECISION NOT NULL,
ADD COLUMN     "told" JSONB,
ADD COLUMN     "uncertainty" DOUBLE PRECISION,
ADD COLUMN     "value" DOUBLE PRECISION NOT NULL;

-- AlterTable
ALTER TABLE "channels" ADD COLUMN     "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
ADD COLUMN     "secret" TEXT,
ADD COLUMN     "settings" JSONB NOT NULL;

-- AlterTable
ALTER TABLE "known_steps" ADD COLUMN     "source" TEXT NOT NULL;

-- AlterTable
ALTER TABLE "stations" ADD COLUMN     "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;

-- CreateTable
CREATE TABLE "alarm_events" (
    "id" BIGSERIAL NOT NULL,
    "alarm_id" UUID NOT NULL,
    "event" TEXT NOT NULL,
    "level" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "actor" TEXT,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "alarm_events_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "deliveries" (
    "id" UUID NOT NULL,
    "rank" BIGSERIAL NOT NULL,
    "channel_id" UUID NOT NULL,
    "alarm_id" UUID,
    "notice" JSONB NOT NULL,
    "state" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "next_attempt_at" TIMESTAMPTZ(3),
    "delivered_at" TIMESTAMPTZ(3),

    CONSTRAINT "deliveries_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "alarm_events_alarm_id_idx" ON "alarm_events"("alarm_id");

-- CreateIndex
CREATE INDEX "deliveries_channel_id_rank_idx" ON "deliveries"("channel_id", "rank");

-- CreateIndex
CREATE INDEX "deliveries_channel_id_state_idx" ON "deliveries"("channel_id", "state");

-- CreateIndex
CREATE INDEX "deliveries_alarm_id_idx" ON "deliveries"("alarm_id");

-- CreateIndex
CREATE INDEX "alarms_network_id_state_idx" ON "alarms"("network_id", "state");

-- CreateIndex
CREATE INDEX "alarms_network_id_opened_at_idx" ON "alarms"("network_id", "opened_at");

-- CreateIndex
CREATE INDEX "alarms_rule_id_station_idx" ON "alarms"("rule_id", "station");

-- AddForeignKey
ALTER TABLE "alarms" ADD CONSTRAINT "alarms_rule_id_fkey" FOREIGN KEY ("rule_id") REFERENCES "alarm_rules"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "alarm_events" ADD CONSTRAINT "alarm_events_alarm_id_fkey" FOREIGN KEY ("alarm_id") REFERENCES "alarms"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_channel_id_fkey" FOREIGN KEY ("channel_id") REFERENCES "channels"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_alarm_id_fkey" FOREIGN KEY ("alarm_id") REFERENCES "alarms"("id") ON DELETE CASCADE ON UPDATE CASCADE;
