export type { NewKey, StoredKey } from './access/key.repository';
export { type StoredAlarm, toAlarm } from './alarms/alarm.repository';
export type { StoredAnalysis, StoredMotion } from './alarms/analysis.repository';
export type { ChannelSettings, StoredChannel } from './alarms/channel.repository';
export type { Attempt, StoredDelivery } from './alarms/delivery.repository';
export {
  enuSeries,
  type ModeSeries,
  movementsIn,
  type SeriesByMode,
} from './alarms/mode-series.repository';
export type { StoredRule } from './alarms/rule.repository';
export {
  DatabaseFullError,
  DatabaseUnavailableError,
  isConnectionLoss,
  NetworkBusyError,
} from './connection/unavailable';
export { Turnstile } from './connection/turnstile';
export { storableText } from './connection/values';
export { sha256Of } from './digest';
export type { Coverage, NewBlock } from './inputs/epoch-block.repository';
export type { FileRow } from './inputs/file-list.repository';
export type { Original } from './inputs/original.repository';
export { HABIT_REACH_S, type RecordingPair, type StoredOverlap } from './inputs/overlap.repository';
export type { DailyQuality } from './inputs/quality.repository';
export type { Recording } from './inputs/recording.repository';
export * from './inputs/station-loader';
export { EVENT_CHANNEL, type News } from './live/event.repository';
export type { LiveStation } from './live/live-station.repository';
export type { BuiltWindow, WindowBlock, WindowState } from './live/window.repository';
export * from './networks/network-model';
export type { ListedNetwork } from './networks/network.repository';
export { Repositories } from './repositories';
export { type StoredSolution, unpackSolutions } from './results/packed-solutions';
export type { ListedProduct, StoredProduct } from './results/product.repository';
export * from './results/provenance';
export {
  ALL_TIME,
  isAllTime,
  type StoredSeries,
  type WholeAnalysis,
} from './results/series.repository';
export type { NetworkOutcome } from './results/session-outcome.repository';
export type { RevisionRow, SessionResult } from './results/solution.repository';
export {
  sessionScope,
  solutionScope,
  type StoredWarning,
  type WarningSet,
} from './results/warning.repository';
export type { PushLogin, Refusal, StoredCaster } from './sources/caster.repository';
export type { SourceReport } from './sources/source-settings';
export { type ClaimedSource, SOURCE_CHANNEL, type StoredSource } from './sources/source.repository';
export type { StreamIdentity } from './sources/stream-chunk.repository';
export { Store } from './store';
export type { Readiness, ReadyTask } from './work/dispatch.repository';
export type { FailedTask, Run } from './work/run.repository';
export { type OwedTask, task, type TaskKind, type TaskPayloads } from './work/task-payloads';
export { Priority, type Task, TASK_CHANNEL, type Terms } from './work/task.repository';
export type { StoredLoad } from './site/load.repository';
export {
  detailsOf,
  ownDetailsOf,
  type PlanAnchor,
  type SiteDescription,
  type StationDetails,
  type StationGroup,
} from './site/site.repository';
export type { AuditEntry, FieldChange } from './access/audit.repository';
export {
  type Addressed,
  credentialsOf,
  HIDDEN,
  LOST_SECRET_MESSAGE,
  shownSettings,
} from './access/secret-urls';
