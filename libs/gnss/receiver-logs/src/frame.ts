export type Protocol = 'RTCM 3' | 'UBX';

/** One message whose checksum was right. */
export interface Frame {
  protocol: Protocol;
  /** RTCM's message number, or UBX's class and id as `0x0215`. */
  type: number;
  /** Without framing. It is a view that lasts only while the frame is handled. */
  payload: Uint8Array;
  /** Of its first byte in the log. */
  offset: number;
}
