CREATE TABLE "pulses" (
    "part" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "pulses_pkey" PRIMARY KEY ("part")
);
