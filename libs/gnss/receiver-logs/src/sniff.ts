import type { Protocol } from './frame';
import { FrameScanner } from './frame-scanner';

/** UBX's checksum has only 16 bits, so one frame among other bytes may be chance. */
const CONVINCING_FRAMES = 2;

/** The protocols in the first bytes of a file, in order of appearance; none if it is no raw log. */
export function sniffReceiverLog(head: Uint8Array): Protocol[] {
  const protocols = new Set<Protocol>();
  let evidence = 0;
  const scanner = new FrameScanner({
    frame: ({ protocol, offset }) => {
      protocols.add(protocol);
      evidence += offset === 0 ? CONVINCING_FRAMES : 1;
    },
    skipped: () => {},
    badChecksum: () => {},
  });
  scanner.push(head);
  scanner.end();
  return evidence >= CONVINCING_FRAMES ? [...protocols] : [];
}
