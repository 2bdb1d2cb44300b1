-- AlterTable
ALTER TABLE "alarms" ADD COLUMN     "action" TEXT;

-- CreateTable
CREATE TABLE "sites" (
    "network_id" UUID NOT NULL,
    "details" JSONB NOT NULL,
    "plan" BYTEA,

    CONSTRAINT "sites_pkey" PRIMARY KEY ("network_id")
);

-- CreateTable
CREATE TABLE "loads" (
    "id" SERIAL NOT NULL,
    "network_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "unit" TEXT NOT NULL,

    CONSTRAINT "loads_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "load_readings" (
    "load_id" INTEGER NOT NULL,
    "reading_time" DOUBLE PRECISION NOT NULL,
    "value" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "load_readings_pkey" PRIMARY KEY ("load_id","reading_time")
);

-- CreateIndex
CREATE UNIQUE INDEX "loads_network_id_name_key" ON "loads"("network_id", "name");

-- AddForeignKey
ALTER TABLE "sites" ADD CONSTRAINT "sites_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "loads" ADD CONSTRAINT "loads_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "load_readings" ADD CONSTRAINT "load_readings_load_id_fkey" FOREIGN KEY ("load_id") REFERENCES "loads"("id") ON DELETE CASCADE ON UPDATE CASCADE;
