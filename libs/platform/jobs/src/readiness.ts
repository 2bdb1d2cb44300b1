import type { Store } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';

const logger = createLogger('readiness');

/** A probe of an orchestrator gets its answer in this time, whatever is frozen. */
const PATIENCE_MS = 4000;
/** The probe needs no key, so asking often must cause no more work. */
const FRESH_MS = 1000;

/** Resolves if something works. It should give up when the signal aborts. */
export type Proof = (signal: AbortSignal) => Promise<void>;

/** Whether work can flow: a write is committed, and whatever else the process depends on is tried. */
export class ReadinessCheck {
  private readonly proofs = new Set<Proof>();
  private last?: { answer: Promise<string | undefined>; endedAt: number };
  /** Proofs that hang are not begun a second time, or each probe would take another connection. */
  private readonly underWay = new Map<Proof, Promise<void>>();

  constructor(store: Store) {
    this.require(() => store.health.pulse(['database']));
  }

  /** Returns a function that takes the proof away again. */
  require(proof: Proof): () => void {
    this.proofs.add(proof);
    this.last = undefined;
    return () => this.proofs.delete(proof);
  }

  /** What stands in the way, or undefined if nothing does. */
  obstacle(): Promise<string | undefined> {
    if (this.last && performance.now() - this.last.endedAt < FRESH_MS) return this.last.answer;
    const check = { answer: this.check(), endedAt: Infinity };
    void check.answer.then(() => (check.endedAt = performance.now()));
    return (this.last = check).answer;
  }

  private async check(): Promise<string | undefined> {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const overdue = new Promise<never>((_, reject) => {
      signal.addEventListener('abort', () =>
        reject(new Error(`The database or a queue gave no answer in ${PATIENCE_MS / 1000} s`)),
      );
    });
    try {
      await Promise.race([
        overdue,
        Promise.all([...this.proofs].map((proof) => this.begin(proof, signal))),
      ]);
      return undefined;
    } catch (err) {
      logger.warn({ err }, 'Work cannot flow');
      return (err as Error).message;
    }
  }

  private begin(proof: Proof, signal: AbortSignal): Promise<void> {
    const running =
      this.underWay.get(proof) ?? proof(signal).finally(() => this.underWay.delete(proof));
    this.underWay.set(proof, running);
    return running;
  }
}
