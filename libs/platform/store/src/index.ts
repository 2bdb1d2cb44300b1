export { type StoredAlarm, toAlarm } from './alarms/alarm.repository';
export type { StoredAnalysis } from './alarms/analysis.repository';
export type { ChannelSettings, StoredChannel } from './alarms/channel.repository';
export type { Attempt, StoredDelivery } from './alarms/delivery.repository';
export { enuSeries, type ModeSeries, type SeriesByMode } from './alarms/mode-series.repository';
export type { StoredRule } from './alarms/rule.repository';
export { poolSettings } from './connection-settings';
export { sha256Of } from './digest';
export type { Readiness, ReadyTask } from './dispatch.repository';
export type { Coverage, NewBlock } from './epoch-block.repository';
export { Prisma } from './generated/client';
export * from './network-model';
export type { Original } from './original.repository';
export * from './packed-solutions';
export type { StoredProduct } from './product.repository';
export * from './provenance';
export type { Recording } from './recording.repository';
export { Repositories } from './repositories';
export { ALL_TIME, type StoredSeries } from './series.repository';
export type { SessionResult } from './solution.repository';
export {
  type ClaimedSource,
  SOURCE_CHANNEL,
  type SourceReport,
  type StoredSource,
} from './sources/source.repository';
export { prepared, storableText } from './sql';
export * from './station-loader';
export type { FailedTask, Run } from './run.repository';
export { Store } from './store';
export { type OwedTask, Priority, type Task, TASK_CHANNEL, type Terms } from './task.repository';
export {
  sessionScope,
  solutionScope,
  type StoredWarning,
  WARNING_JSON,
  type WarningSet,
} from './warning.repository';
export { isDatabaseUnavailable } from './unavailable';
