import { AlarmRepository } from './alarms/alarm.repository';
import { AnalysisRepository } from './alarms/analysis.repository';
import { ChannelRepository } from './alarms/channel.repository';
import { DeliveryRepository } from './alarms/delivery.repository';
import { KnownStepRepository } from './alarms/known-step.repository';
import { ModeSeriesRepository } from './alarms/mode-series.repository';
import { RuleRepository } from './alarms/rule.repository';
import { SupplyRepository } from './alarms/supply.repository';
import { CalibrationRepository } from './calibration.repository';
import { DispatchRepository } from './dispatch.repository';
import { EpochBlockRepository } from './epoch-block.repository';
import { type NetworkCache, NetworkRepository } from './network.repository';
import { OrbitRepository } from './orbit.repository';
import { OriginalRepository } from './original.repository';
import { ProductRepository } from './product.repository';
import { QualityRepository } from './quality.repository';
import { RecordingRepository } from './recording.repository';
import { RunRepository } from './run.repository';
import { SeriesRepository } from './series.repository';
import { SolutionRepository } from './solution.repository';
import { LiveBlockRepository } from './sources/live-block.repository';
import { SourceFileRepository } from './sources/source-file.repository';
import { SourceRepository } from './sources/source.repository';
import type { Sql } from './sql';
import { TableRepository } from './table.repository';
import { TaskRepository } from './task.repository';
import { WarningRepository } from './warning.repository';

/** The pipeline's repositories over one connection pool or one transaction. */
export class Repositories {
  readonly networks: NetworkRepository;
  readonly tables: TableRepository;
  readonly originals: OriginalRepository;
  readonly recordings: RecordingRepository;
  readonly blocks: EpochBlockRepository;
  readonly orbits: OrbitRepository;
  readonly calibrations: CalibrationRepository;
  readonly quality: QualityRepository;
  readonly products: ProductRepository;
  readonly solutions: SolutionRepository;
  readonly series: SeriesRepository;
  readonly warnings: WarningRepository;
  readonly tasks: TaskRepository;
  readonly runs: RunRepository;
  readonly dispatch: DispatchRepository;
  readonly modeSeries: ModeSeriesRepository;
  readonly analyses: AnalysisRepository;
  readonly knownSteps: KnownStepRepository;
  readonly rules: RuleRepository;
  readonly alarms: AlarmRepository;
  readonly channels: ChannelRepository;
  readonly deliveries: DeliveryRepository;
  readonly supply: SupplyRepository;
  readonly sources: SourceRepository;
  readonly sourceFiles: SourceFileRepository;
  readonly liveBlocks: LiveBlockRepository;

  constructor(
    readonly sql: Sql,
    networkCache: { shared: NetworkCache; writable: boolean },
  ) {
    this.networks = new NetworkRepository(sql, networkCache);
    this.tables = new TableRepository(sql);
    this.originals = new OriginalRepository(sql);
    this.recordings = new RecordingRepository(sql);
    this.blocks = new EpochBlockRepository(sql);
    this.orbits = new OrbitRepository(sql);
    this.calibrations = new CalibrationRepository(sql);
    this.quality = new QualityRepository(sql);
    this.products = new ProductRepository(sql);
    this.solutions = new SolutionRepository(sql);
    this.series = new SeriesRepository(sql);
    this.warnings = new WarningRepository(sql);
    this.tasks = new TaskRepository(sql);
    this.runs = new RunRepository(sql);
    this.dispatch = new DispatchRepository(sql);
    this.modeSeries = new ModeSeriesRepository(this.series);
    this.analyses = new AnalysisRepository(sql);
    this.knownSteps = new KnownStepRepository(sql);
    this.rules = new RuleRepository(sql);
    this.alarms = new AlarmRepository(sql);
    this.channels = new ChannelRepository(sql);
    this.deliveries = new DeliveryRepository(sql, this.tasks);
    this.supply = new SupplyRepository(sql);
    this.sources = new SourceRepository(sql);
    this.sourceFiles = new SourceFileRepository(sql);
    this.liveBlocks = new LiveBlockRepository(sql);
  }
}
