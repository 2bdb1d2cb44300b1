-- CreateEnum
CREATE TYPE "file_state" AS ENUM ('pending', 'ingested', 'refused');

-- CreateEnum
CREATE TYPE "block_use" AS ENUM ('session', 'overhang', 'live');

-- CreateEnum
CREATE TYPE "key_role" AS ENUM ('read', 'write', 'admin');

-- CreateEnum
CREATE TYPE "station_role" AS ENUM ('reference', 'monitor');

-- CreateEnum
CREATE TYPE "solution_mode" AS ENUM ('direct', 'corrected', 'dual');

-- CreateEnum
CREATE TYPE "solution_status" AS ENUM ('fixed', 'float', 'rejected');

-- CreateTable
CREATE TABLE "series_analyses" (
    "series_id" INTEGER NOT NULL,
    "mode" "solution_mode" NOT NULL,
    "analysis" JSONB NOT NULL,

    CONSTRAINT "series_analyses_pkey" PRIMARY KEY ("series_id")
);

-- CreateTable
CREATE TABLE "known_steps" (
    "id" UUID NOT NULL,
    "station_id" INTEGER NOT NULL,
    "step_time" DOUBLE PRECISION NOT NULL,
    "source" TEXT NOT NULL,
    "note" TEXT NOT NULL,

    CONSTRAINT "known_steps_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "alarm_rules" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "rule" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "alarm_rules_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "alarms" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "rule_id" UUID,
    "rule_name" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "station" TEXT,
    "other_station" TEXT,
    "level" TEXT NOT NULL,
    "state" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "value" DOUBLE PRECISION NOT NULL,
    "uncertainty" DOUBLE PRECISION,
    "threshold" DOUBLE PRECISION NOT NULL,
    "since_time" DOUBLE PRECISION NOT NULL,
    "data_time" DOUBLE PRECISION NOT NULL,
    "told" JSONB,
    "opened_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "acknowledged_at" TIMESTAMPTZ(3),
    "cleared_at" TIMESTAMPTZ(3),

    CONSTRAINT "alarms_pkey" PRIMARY KEY ("id")
);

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
CREATE TABLE "channels" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "settings" JSONB NOT NULL,
    "secret" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "channels_pkey" PRIMARY KEY ("id")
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

-- CreateTable
CREATE TABLE "files" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "sha256" TEXT NOT NULL,
    "size_bytes" DOUBLE PRECISION NOT NULL,
    "encoding" TEXT NOT NULL,
    "local_path" TEXT,
    "approximate_time" DOUBLE PRECISION,
    "source_id" UUID,
    "state" "file_state" NOT NULL DEFAULT 'pending',
    "error" TEXT,
    "received_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "files_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "file_chunks" (
    "file_id" UUID NOT NULL,
    "rank" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "file_chunks_pkey" PRIMARY KEY ("file_id","rank")
);

-- CreateTable
CREATE TABLE "recordings" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "file_id" UUID,
    "name" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "format" TEXT NOT NULL,
    "marker_name" TEXT,
    "position" JSONB,
    "dual_frequency" BOOLEAN NOT NULL,
    "first_time" DOUBLE PRECISION,
    "last_time" DOUBLE PRECISION,
    "station_id" INTEGER,

    CONSTRAINT "recordings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "epoch_blocks" (
    "id" BIGSERIAL NOT NULL,
    "recording_id" UUID NOT NULL,
    "station_id" INTEGER,
    "use" "block_use" NOT NULL,
    "first_time" DOUBLE PRECISION NOT NULL,
    "last_time" DOUBLE PRECISION NOT NULL,
    "epochs" INTEGER NOT NULL,
    "grid" JSONB,
    "header" JSONB NOT NULL,
    "sha256" TEXT NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "epoch_blocks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "orbit_days" (
    "id" BIGSERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "file_id" UUID,
    "day_time" DOUBLE PRECISION NOT NULL,
    "sha256" TEXT NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "orbit_days_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "calibrations" (
    "id" SERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "file_id" UUID NOT NULL,
    "model" TEXT NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "calibrations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "quality" (
    "station_id" INTEGER NOT NULL,
    "day_time" DOUBLE PRECISION NOT NULL,
    "epochs" INTEGER NOT NULL,
    "interval_s" DOUBLE PRECISION,
    "completeness" DOUBLE PRECISION NOT NULL,
    "gaps" INTEGER NOT NULL,
    "slips" INTEGER NOT NULL,
    "multipath_m" DOUBLE PRECISION,
    "signal_strength_dbhz" DOUBLE PRECISION,
    "last_time" DOUBLE PRECISION NOT NULL,
    "figures" JSONB NOT NULL,

    CONSTRAINT "quality_pkey" PRIMARY KEY ("station_id","day_time")
);

-- CreateTable
CREATE TABLE "api_keys" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "role" "key_role" NOT NULL,
    "operator" BOOLEAN NOT NULL DEFAULT false,
    "name" TEXT,
    "secret_sha256" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "tenants" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "tenants_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "networks" (
    "id" UUID NOT NULL,
    "tenant_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "session_hours" INTEGER NOT NULL,
    "settings" JSONB NOT NULL,
    "simulated" BOOLEAN NOT NULL DEFAULT false,
    "version" INTEGER NOT NULL DEFAULT 1,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "networks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "stations" (
    "id" SERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "role" "station_role" NOT NULL,
    "rank" INTEGER NOT NULL,
    "x_m" DOUBLE PRECISION,
    "y_m" DOUBLE PRECISION,
    "z_m" DOUBLE PRECISION,
    "estimate" JSONB,
    "antenna_history" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "stations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "residual_products" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "start_time" DOUBLE PRECISION NOT NULL,
    "end_time" DOUBLE PRECISION NOT NULL,
    "current" BOOLEAN NOT NULL,
    "sha256" TEXT NOT NULL,
    "size_bytes" INTEGER NOT NULL,
    "bytes" BYTEA,
    "provenance" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "residual_products_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "series" (
    "id" SERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "station_id" INTEGER NOT NULL,
    "second_station_id" INTEGER,
    "origin" JSONB,
    "interpolation" JSONB,
    "wrms_mm" JSONB,
    "version" INTEGER NOT NULL DEFAULT 0,
    "analysed_version" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "series_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "solutions" (
    "series_id" INTEGER NOT NULL,
    "mode" "solution_mode" NOT NULL,
    "start_time" DOUBLE PRECISION NOT NULL,
    "revision" INTEGER NOT NULL,
    "end_time" DOUBLE PRECISION NOT NULL,
    "current" BOOLEAN NOT NULL,
    "status" "solution_status" NOT NULL,
    "x_m" DOUBLE PRECISION,
    "y_m" DOUBLE PRECISION,
    "z_m" DOUBLE PRECISION,
    "sigma_east_m" DOUBLE PRECISION,
    "sigma_north_m" DOUBLE PRECISION,
    "sigma_up_m" DOUBLE PRECISION,
    "correlation_east_north" DOUBLE PRECISION,
    "correlation_east_up" DOUBLE PRECISION,
    "correlation_north_up" DOUBLE PRECISION,
    "fixed_share" DOUBLE PRECISION NOT NULL,
    "reference_names" TEXT[],
    "note" TEXT NOT NULL,
    "epochs" INTEGER NOT NULL,
    "residual_rms_m" DOUBLE PRECISION,
    "digest" TEXT NOT NULL,
    "product_id" UUID NOT NULL,
    "inputs" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "solutions_pkey" PRIMARY KEY ("series_id","mode","start_time","revision")
);

-- CreateTable
CREATE TABLE "warnings" (
    "id" BIGSERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "scope" TEXT NOT NULL,
    "file_id" UUID,
    "series_id" INTEGER,
    "start_time" DOUBLE PRECISION,
    "code" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "station" TEXT,
    "file_name" TEXT,
    "line" INTEGER,
    "left_out" BOOLEAN NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "warnings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sources" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "settings" JSONB NOT NULL,
    "password" TEXT,
    "owner" TEXT,
    "lease_ends_at" TIMESTAMPTZ(3),
    "report" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "sources_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "source_entries" (
    "source_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "version" TEXT NOT NULL,

    CONSTRAINT "source_entries_pkey" PRIMARY KEY ("source_id","name")
);

-- CreateTable
CREATE TABLE "tasks" (
    "id" BIGSERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "start_time" DOUBLE PRECISION NOT NULL,
    "subject" TEXT NOT NULL,
    "priority" INTEGER NOT NULL,
    "due_at" TIMESTAMPTZ(6) NOT NULL,
    "run_ids" UUID[],
    "traceparent" TEXT,
    "job_id" UUID,
    "lease_ends_at" TIMESTAMPTZ(3),
    "again_priority" INTEGER,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "errors" INTEGER NOT NULL DEFAULT 0,
    "error" TEXT,
    "failed_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "tasks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "runs" (
    "id" UUID NOT NULL,
    "network_id" UUID NOT NULL,
    "from_time" DOUBLE PRECISION,
    "to_time" DOUBLE PRECISION,
    "total" INTEGER NOT NULL,
    "skipped" INTEGER NOT NULL DEFAULT 0,
    "cancelled" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "known_steps_station_id_idx" ON "known_steps"("station_id");

-- CreateIndex
CREATE INDEX "alarm_rules_network_id_idx" ON "alarm_rules"("network_id");

-- CreateIndex
CREATE INDEX "alarms_network_id_state_idx" ON "alarms"("network_id", "state");

-- CreateIndex
CREATE INDEX "alarms_network_id_opened_at_idx" ON "alarms"("network_id", "opened_at");

-- CreateIndex
CREATE INDEX "alarms_rule_id_station_idx" ON "alarms"("rule_id", "station");

-- CreateIndex
CREATE INDEX "alarm_events_alarm_id_idx" ON "alarm_events"("alarm_id");

-- CreateIndex
CREATE INDEX "channels_network_id_idx" ON "channels"("network_id");

-- CreateIndex
CREATE INDEX "deliveries_channel_id_rank_idx" ON "deliveries"("channel_id", "rank");

-- CreateIndex
CREATE INDEX "deliveries_channel_id_state_idx" ON "deliveries"("channel_id", "state");

-- CreateIndex
CREATE INDEX "deliveries_alarm_id_idx" ON "deliveries"("alarm_id");

-- CreateIndex
CREATE INDEX "files_network_id_received_at_idx" ON "files"("network_id", "received_at");

-- CreateIndex
CREATE INDEX "files_source_id_name_idx" ON "files"("source_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "files_network_id_sha256_name_key" ON "files"("network_id", "sha256", "name");

-- CreateIndex
CREATE INDEX "recordings_network_id_id_idx" ON "recordings"("network_id", "id");

-- CreateIndex
CREATE INDEX "recordings_file_id_idx" ON "recordings"("file_id");

-- CreateIndex
CREATE INDEX "recordings_station_id_idx" ON "recordings"("station_id");

-- CreateIndex
CREATE INDEX "epoch_blocks_station_id_first_time_idx" ON "epoch_blocks"("station_id", "first_time");

-- CreateIndex
CREATE INDEX "epoch_blocks_recording_id_idx" ON "epoch_blocks"("recording_id");

-- CreateIndex
CREATE INDEX "orbit_days_network_id_day_time_idx" ON "orbit_days"("network_id", "day_time");

-- CreateIndex
CREATE INDEX "orbit_days_file_id_idx" ON "orbit_days"("file_id");

-- CreateIndex
CREATE INDEX "calibrations_network_id_model_idx" ON "calibrations"("network_id", "model");

-- CreateIndex
CREATE INDEX "calibrations_file_id_idx" ON "calibrations"("file_id");

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_secret_sha256_key" ON "api_keys"("secret_sha256");

-- CreateIndex
CREATE INDEX "api_keys_tenant_id_idx" ON "api_keys"("tenant_id");

-- CreateIndex
CREATE UNIQUE INDEX "tenants_name_key" ON "tenants"("name");

-- CreateIndex
CREATE UNIQUE INDEX "networks_tenant_id_name_key" ON "networks"("tenant_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "stations_network_id_key_key" ON "stations"("network_id", "key");

-- CreateIndex
CREATE INDEX "residual_products_network_id_start_time_idx" ON "residual_products"("network_id", "start_time");

-- CreateIndex
CREATE INDEX "series_second_station_id_idx" ON "series"("second_station_id");

-- CreateIndex
CREATE INDEX "series_network_id_idx" ON "series"("network_id");

-- CreateIndex
CREATE UNIQUE INDEX "series_station_id_second_station_id_key" ON "series"("station_id", "second_station_id");

-- CreateIndex
CREATE INDEX "warnings_network_id_scope_idx" ON "warnings"("network_id", "scope");

-- CreateIndex
CREATE INDEX "warnings_network_id_start_time_idx" ON "warnings"("network_id", "start_time");

-- CreateIndex
CREATE INDEX "warnings_file_id_idx" ON "warnings"("file_id");

-- CreateIndex
CREATE INDEX "warnings_series_id_idx" ON "warnings"("series_id");

-- CreateIndex
CREATE INDEX "sources_network_id_idx" ON "sources"("network_id");

-- CreateIndex
CREATE INDEX "tasks_network_id_kind_priority_start_time_id_idx" ON "tasks"("network_id", "kind", "priority", "start_time" DESC, "id");

-- CreateIndex
CREATE INDEX "tasks_network_id_kind_priority_due_at_idx" ON "tasks"("network_id", "kind", "priority", "due_at");

-- CreateIndex
CREATE INDEX "tasks_job_id_idx" ON "tasks"("job_id");

-- CreateIndex
CREATE INDEX "tasks_lease_ends_at_idx" ON "tasks"("lease_ends_at");

-- CreateIndex
CREATE UNIQUE INDEX "tasks_network_id_kind_start_time_subject_key" ON "tasks"("network_id", "kind", "start_time", "subject");

-- CreateIndex
CREATE INDEX "runs_network_id_created_at_idx" ON "runs"("network_id", "created_at");

-- AddForeignKey
ALTER TABLE "series_analyses" ADD CONSTRAINT "series_analyses_series_id_fkey" FOREIGN KEY ("series_id") REFERENCES "series"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "known_steps" ADD CONSTRAINT "known_steps_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "alarm_rules" ADD CONSTRAINT "alarm_rules_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "alarms" ADD CONSTRAINT "alarms_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "alarms" ADD CONSTRAINT "alarms_rule_id_fkey" FOREIGN KEY ("rule_id") REFERENCES "alarm_rules"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "alarm_events" ADD CONSTRAINT "alarm_events_alarm_id_fkey" FOREIGN KEY ("alarm_id") REFERENCES "alarms"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "channels" ADD CONSTRAINT "channels_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_channel_id_fkey" FOREIGN KEY ("channel_id") REFERENCES "channels"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "deliveries" ADD CONSTRAINT "deliveries_alarm_id_fkey" FOREIGN KEY ("alarm_id") REFERENCES "alarms"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "files" ADD CONSTRAINT "files_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "files" ADD CONSTRAINT "files_source_id_fkey" FOREIGN KEY ("source_id") REFERENCES "sources"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "file_chunks" ADD CONSTRAINT "file_chunks_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "recordings" ADD CONSTRAINT "recordings_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "recordings" ADD CONSTRAINT "recordings_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "recordings" ADD CONSTRAINT "recordings_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "epoch_blocks" ADD CONSTRAINT "epoch_blocks_recording_id_fkey" FOREIGN KEY ("recording_id") REFERENCES "recordings"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "epoch_blocks" ADD CONSTRAINT "epoch_blocks_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "orbit_days" ADD CONSTRAINT "orbit_days_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "orbit_days" ADD CONSTRAINT "orbit_days_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "calibrations" ADD CONSTRAINT "calibrations_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "calibrations" ADD CONSTRAINT "calibrations_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "quality" ADD CONSTRAINT "quality_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "networks" ADD CONSTRAINT "networks_tenant_id_fkey" FOREIGN KEY ("tenant_id") REFERENCES "tenants"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "stations" ADD CONSTRAINT "stations_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "residual_products" ADD CONSTRAINT "residual_products_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "series" ADD CONSTRAINT "series_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "series" ADD CONSTRAINT "series_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "series" ADD CONSTRAINT "series_second_station_id_fkey" FOREIGN KEY ("second_station_id") REFERENCES "stations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "solutions" ADD CONSTRAINT "solutions_series_id_fkey" FOREIGN KEY ("series_id") REFERENCES "series"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "warnings" ADD CONSTRAINT "warnings_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "warnings" ADD CONSTRAINT "warnings_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "warnings" ADD CONSTRAINT "warnings_series_id_fkey" FOREIGN KEY ("series_id") REFERENCES "series"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sources" ADD CONSTRAINT "sources_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "source_entries" ADD CONSTRAINT "source_entries_source_id_fkey" FOREIGN KEY ("source_id") REFERENCES "sources"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "tasks" ADD CONSTRAINT "tasks_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "runs" ADD CONSTRAINT "runs_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "file_chunks" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

ALTER TABLE "epoch_blocks" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

ALTER TABLE "orbit_days" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

ALTER TABLE "calibrations" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

ALTER TABLE "residual_products" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;
