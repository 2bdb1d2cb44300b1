import { DAY_S, type GpsTime, spanAround } from '@groundshift/geodesy';
import { DATE_FIELDS, kernels } from '@groundshift/kernels';
import { type Observations, type SatelliteId, TAG_TOLERANCE_S } from '@groundshift/observations';
import type { FileReport } from '../file-report';
import { isGnssSystem, parseSatellite, systemName } from '../satellite-names';
import type { Line, Run } from '../text/line';
import { quoted } from '../text/quoted';
import { minuteStart } from '../time-systems';
import { nameBeidouBands } from './beidou-bands';
import { hasTime } from './epoch-line';
import { ALL, type RecordFormat } from './observation-header';
import { SatelliteTable, MAX_PIECE_EPOCHS } from './satellite-table';

/** About 40 MB. A day of all systems at 30 s is one piece. */
const MAX_PIECE_VALUES = 4_000_000;
const MAX_PIECE_RUNS = 200;

/** Gathers the epochs under one header into pieces of bounded size, none across a GPS midnight. */
export class EpochCollector {
  private readonly tables = new Map<SatelliteId, SatelliteTable>();
  /** By the three bytes that name a satellite in the file, which spares making a string of them. */
  private readonly tablesBySpelling = new Map<number, SatelliteTable>();
  /** Each table once, with the first spelling of its satellite. */
  private readonly spelt: { spelling: number; width: number; table: SatelliteTable }[] = [];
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
    const table = this.tables.get(satellite) ?? this.addTable(satellite, spelling, line.number);
    this.tablesBySpelling.set(spelling, table);
    return table;
  }

  openEpoch(minute: GpsTime, second: number, line: number): void {
    if (!this.hasRoomFor(minute, second, this.valueCount)) {
      this.flush();
      this.origin = spanAround(minute + second + TAG_TOLERANCE_S, DAY_S).start;
    }
    this.openEpochS = minute - this.origin + second;
    if (!this.advances(this.openEpochS)) {
      const message = 'Time does not advance here. Epochs are put in order, and each counts once.';
      this.report.warn('epoch-out-of-order', message, line);
      this.closeRun();
    }
  }

  /**
   * Adds the plain epochs of RINEX 3 with which a text begins, as far as they only continue this piece.
   * `toGps` converts a minute of the file's time scale. `latest` is on that scale.
   */
  addPlainEpochs(
    text: Uint8Array,
    toGps: (minute: number) => GpsTime,
  ): (Run & { latest: number }) | undefined {
    const { dates, seconds, ends, lines, valueCounts, tables } = kernels.readPlainEpochs(
      text,
      this.spelt,
    );
    const firstEpoch = this.epochS.length;
    let count = 0;
    let values = 0;
    let latest = -Infinity;
    for (let at = 0; count < seconds.length; at += DATE_FIELDS) {
      const stated = minuteStart(
        dates[at],
        dates[at + 1],
        dates[at + 2],
        dates[at + 3],
        dates[at + 4],
      );
      const second = seconds[count];
      if (!hasTime({ minute: stated, second })) break;
      const minute = toGps(stated);
      const tagS = minute - this.origin + second;
      if (!this.hasRoomFor(minute, second, this.valueCount + values) || !this.advances(tagS)) break;
      this.epochS.push(tagS);
      latest = Math.max(latest, stated + second);
      values = valueCounts[count++];
    }
    if (count === 0) return undefined;
    for (const rows of tables) this.spelt[rows.table].table.addRows(rows, firstEpoch, count);
    this.valueCount += values;
    return { bytes: ends[count - 1], lines: lines[count - 1], latest };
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

  private hasRoomFor(minute: GpsTime, second: number, valueCount: number): boolean {
    const dayS = minute - this.origin + second + TAG_TOLERANCE_S;
    const isFull =
      valueCount >= MAX_PIECE_VALUES ||
      this.epochS.length >= MAX_PIECE_EPOCHS ||
      this.runs.length >= MAX_PIECE_RUNS;
    return !isFull && dayS >= 0 && dayS < DAY_S;
  }

  private advances(tagS: number): boolean {
    return this.epochS.length === 0 || tagS > this.epochS[this.epochS.length - 1];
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

  private addTable(satellite: SatelliteId, spelling: number, line: number): SatelliteTable {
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
    this.spelt.push({ spelling, width: table.width, table });
    return table;
  }
}
