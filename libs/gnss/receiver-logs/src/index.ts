export type { LogCounts } from './log-report';
export * from './receiver-log-decoder';
export { RtcmEncoder, type RtcmEncoderOptions } from './rtcm/rtcm-encoder';
export * from './sniff';
