-- CreateTable
CREATE TABLE "live_stations" (
    "station_id" INTEGER NOT NULL,
    "newest_time" DOUBLE PRECISION NOT NULL,
    "arrived_at" TIMESTAMPTZ(3) NOT NULL,
    "grid" JSONB,
    "trail" JSONB,
    "solved_at" TIMESTAMPTZ(3),
    "marker" JSONB,
    "movements" JSONB NOT NULL DEFAULT '[]',

    CONSTRAINT "live_stations_pkey" PRIMARY KEY ("station_id")
);

-- CreateTable
CREATE TABLE "window_blocks" (
    "id" UUID NOT NULL,
    "station_id" INTEGER NOT NULL,
    "first_time" DOUBLE PRECISION NOT NULL,
    "last_time" DOUBLE PRECISION NOT NULL,
    "header" JSONB NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "window_blocks_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "live_windows" (
    "network_id" UUID NOT NULL,
    "view" TEXT NOT NULL,
    "state" JSONB NOT NULL,
    "bytes" BYTEA,

    CONSTRAINT "live_windows_pkey" PRIMARY KEY ("network_id","view")
);

-- CreateTable
CREATE TABLE "live_positions" (
    "station_id" INTEGER NOT NULL,
    "epoch_time" DOUBLE PRECISION NOT NULL,
    "data_until_time" DOUBLE PRECISION NOT NULL,
    "x_m" DOUBLE PRECISION NOT NULL,
    "y_m" DOUBLE PRECISION NOT NULL,
    "z_m" DOUBLE PRECISION NOT NULL,
    "sigma_east_m" REAL NOT NULL,
    "sigma_north_m" REAL NOT NULL,
    "sigma_up_m" REAL NOT NULL,
    "correlation_s" REAL NOT NULL,
    "mode" "solution_mode" NOT NULL,
    "satellites" SMALLINT NOT NULL,
    "fixed" BOOLEAN NOT NULL,

    CONSTRAINT "live_positions_pkey" PRIMARY KEY ("station_id","epoch_time")
);

-- CreateTable
CREATE TABLE "network_events" (
    "id" BIGSERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "news" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "network_events_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "window_blocks_station_id_first_time_idx" ON "window_blocks"("station_id", "first_time");

-- CreateIndex
CREATE INDEX "network_events_network_id_id_idx" ON "network_events"("network_id", "id");

-- CreateIndex
CREATE INDEX "network_events_created_at_idx" ON "network_events"("created_at");

-- AddForeignKey
ALTER TABLE "live_stations" ADD CONSTRAINT "live_stations_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "window_blocks" ADD CONSTRAINT "window_blocks_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "live_windows" ADD CONSTRAINT "live_windows_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "live_positions" ADD CONSTRAINT "live_positions_station_id_fkey" FOREIGN KEY ("station_id") REFERENCES "stations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "network_events" ADD CONSTRAINT "network_events_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "window_blocks" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;

ALTER TABLE "live_windows" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;
