import { DAY_S, type GpsTime, spanAround } from '@groundshift/geodesy';
import { type Observations, type SatelliteId, TAG_TOLERANCE_S } from '@groundshift/observations';
import type { FileReport } from '../file-report';
import { isGnssSystem, parseSatellite, systemName } from '../satellite-names';
import type { Line } from '../text/line';
import { quoted } from '../text/quoted';
import { nameBeidouBands } from './beidou-bands';
import { ALL, type RecordFormat } from './observation-header';
import { SatelliteTable } from './satellite-table';

/** About 40 MB. A day of all systems at 30 s is one piece. */
const MAX_PIECE_VALUES = 4_000_000;
/** A day at 15 s. Larger pieces of faster data would only leave more garbage in every thread. */
const MAX_PIECE_EPOCHS = 5760;
const MAX_PIECE_RUNS = 200;

/** Gathers the epochs under one header into pieces of bounded size, none across a GPS midnight. */
export class EpochCollector {
  private readonly tables = new Map<SatelliteId, SatelliteTable>();
  /** By the three bytes that name a satellite in the file, which spares making a string of them. */
  private readonly tablesBySpelling = new Map<number, SatelliteTable>();
  private origin: GpsTime = NaN;
  private epochS: number[] = [];
  /** Earlier stretches of this piece, each of which ended at an epoch out of order. */
  private runs: Observations[] = [];
  private valueCount = 0;
  private openEpochS = NaN;

  constructor(
    readonly format: RecordFormat,
    private readonly report: FileReport,
  ) {}

  /** The table of the satellite named in three columns of a line; undefined if they name none. */
  tableAt(line: Line, column: number): SatelliteTable | undefined {
    const spelling = (line.at(column) << 16) | (line.at(column + 1) << 8) | line.at(column + 2);
    const known = this.tablesBySpelling.get(spelling);
    if (known) return known;
    const name = line.text(column, column + 3);
    const satellite =
      parseSatellite(name, this.format.defaultSystem) ?? /^[12]\d\d$/.exec(name)?.[0];
    if (!satellite) return undefined;
    const table = this.tables.get(satellite) ?? this.addTable(satellite, line.number);
    this.tablesBySpelling.set(spelling, table);
    return table;
  }

  openEpoch(minute: GpsTime, second: number, line: number): void {
    const dayS = minute - this.origin + second + TAG_TOLERANCE_S;
    const isFull =
      this.valueCount >= MAX_PIECE_VALUES ||
      this.epochS.length >= MAX_PIECE_EPOCHS ||
      this.runs.length >= MAX_PIECE_RUNS;
    if (isFull || !(dayS >= 0 && dayS < DAY_S)) {
      this.flush();
      this.origin = spanAround(minute + second + TAG_TOLERANCE_S, DAY_S).start;
    }
    this.openEpochS = minute - this.origin + second;
    if (this.epochS.length > 0 && this.openEpochS <= this.epochS[this.epochS.length - 1]) {
      const message = 'Time does not advance here. Epochs are put in order, and each counts once.';
      this.report.warn('epoch-out-of-order', message, line);
      this.closeRun();
    }
  }

  /** Where the satellite's row in the open epoch starts, or -1 if it has one already. */
  addRow(table: SatelliteTable): number {
    if (table.hasRowAt(this.epochS.length)) return -1;
    this.valueCount += table.width;
    return table.addRow(this.epochS.length);
  }

  dropRow(table: SatelliteTable): void {
    table.dropRowAt(this.epochS.length);
  }

  keepEpoch(afterPowerFailure: boolean): void {
    if (afterPowerFailure) {
      for (const table of this.tables.values()) table.markLockLostAt(this.epochS.length);
    }
    this.epochS.push(this.openEpochS);
  }

  dropEpoch(): void {
    for (const table of this.tables.values()) this.dropRow(table);
  }

  flush(): void {
    this.closeRun();
    const { runs } = this;
    this.runs = [];
    this.valueCount = 0;
    for (const observations of runs) {
      this.report.addObservations({ header: this.format.station, observations });
    }
  }

  private closeRun(): void {
    if (this.epochS.length === 0) return;
    const tables = [...this.tables.values()].sort((a, b) => (a.satellite < b.satellite ? -1 : 1));
    for (const table of tables) {
      for (const type of table.unknownTypesWithValues()) {
        const message = `${table.satellite} has values of ${quoted(type)}, which is no signal of its system. They are skipped.`;
        this.report.warn('unknown-type', message);
      }
    }
    const written = tables.flatMap((table) => table.takeTracks());
    const tracks = nameBeidouBands(written, this.format.version);
    this.runs.push({ origin: this.origin, epochS: Float64Array.from(this.epochS), tracks });
    this.epochS = [];
  }

  private addTable(satellite: SatelliteId, line: number): SatelliteTable {
    const [system] = satellite;
    const types = this.format.types[system] ?? this.format.types[ALL] ?? [];
    const isFirstOfSystem = ![...this.tables.keys()].some((other) => other[0] === system);
    if (!isGnssSystem(system)) {
      const message = `The satellite ${satellite} is of no system that RINEX defines, and is left out.`;
      this.report.leaveOut('unknown-satellite', message, line);
    } else if (isFirstOfSystem && types.length === 0) {
      const message = `The header lists no observation types for ${systemName(system)}, so its satellites are left out.`;
      this.report.leaveOut('system-without-types', message, line);
    }
    if (isFirstOfSystem && system === 'C' && this.format.version < 3) {
      const message =
        'RINEX 2 does not define BeiDou. Its bands are named by their measured frequency, or else 1 and 2 are taken as B1I.';
      this.report.warn('beidou-in-rinex-2', message, line);
    }
    const table = new SatelliteTable(satellite, types, this.format);
    this.tables.set(satellite, table);
    return table;
  }
}
