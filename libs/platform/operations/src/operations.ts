import type { Platform } from '@groundshift/jobs';
import { AlarmOperations } from './alarms/alarm.operations';
import { AnalysisOperations } from './analyses/analysis.operations';
import { ChannelOperations } from './alarms/channel.operations';
import { FileOperations } from './files/file.operations';
import { NetworkOperations } from './networks/network.operations';
import { EpochOperations } from './results/epoch.operations';
import { ResultOperations } from './results/result.operations';
import { LoadOperations } from './site/load.operations';
import { SiteOperations } from './site/site.operations';
import { SourceOperations } from './sources/source.operations';
import { StationOperations } from './stations/station.operations';
import { WorkOperations } from './work/work.operations';

/** What the API and the commands can do to networks. A user's mistake is an `InputError`. */
export class Operations {
  readonly networks: NetworkOperations;
  readonly stations: StationOperations;
  readonly files: FileOperations;
  readonly sources: SourceOperations;
  readonly work: WorkOperations;
  readonly results: ResultOperations;
  readonly epochs: EpochOperations;
  readonly sites: SiteOperations;
  readonly loads: LoadOperations;
  readonly analyses: AnalysisOperations;
  readonly alarms: AlarmOperations;
  readonly channels: ChannelOperations;

  constructor(platform: Platform) {
    this.networks = new NetworkOperations(platform.store);
    this.stations = new StationOperations(platform.store);
    this.files = new FileOperations(platform.store);
    this.sources = new SourceOperations(platform.store);
    this.work = new WorkOperations(platform.store);
    this.results = new ResultOperations(platform);
    this.epochs = new EpochOperations(platform);
    this.sites = new SiteOperations(platform.store);
    this.loads = new LoadOperations(platform.store);
    this.analyses = new AnalysisOperations(platform);
    this.alarms = new AlarmOperations(platform.store);
    this.channels = new ChannelOperations(platform.store);
  }
}
