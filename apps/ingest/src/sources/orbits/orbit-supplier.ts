import type { OrbitsSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { formatGpsDate, fromUtc, type GpsTime, HOUR_S } from '@groundshift/geodesy';
import { FileOperations } from '@groundshift/operations';
import type { AddressGuard } from '@groundshift/outbound';
import type { ClaimedSource, Store } from '@groundshift/store';
import { basicAuthorization } from '../basic-authorization';
import { type Fault, faultOf } from '../fault';
import { SourceRunner } from '../source-runner';
import { download } from './download';
import { type ProductFile, productFiles } from './url-template';

/** How soon a day that has got data is noticed. */
const LOOK_EVERY_S = 60;
const DOWNLOAD_TIMEOUT_S = 300;
/** Archives add to a day's navigation file until some hours after its end. */
const STILL_GROWING_S = 6 * HOUR_S;
/** Final orbits take two weeks, so the pause grows slowly: by default to six hours. */
const PAUSE_GROWTH = 1.1;
const LONGEST_PAUSE_FACTOR = 24;

interface WantedFile extends ProductFile {
  /** Whether the network has a usable version, which may yet grow. */
  isHeld: boolean;
}

/** Downloads one product for each day on which the network has observations, once it is published. */
export class OrbitSupplier extends SourceRunner<OrbitsSettings> {
  private readonly nextTries = new Map<string, { at: GpsTime; misses: number }>();
  /** Those of the files that were last asked for in vain, by URL. */
  private readonly faults = new Map<string, Fault>();

  constructor(
    source: ClaimedSource<OrbitsSettings>,
    private readonly store: Store,
    private readonly guard: AddressGuard,
  ) {
    super(source);
  }

  protected async round(): Promise<void> {
    const { health, source } = this;
    const refusals = await this.store.sourceFiles.refusals(source.id);
    const wanted = await this.wanted(refusals);
    health.files.waiting = wanted.filter(({ isHeld }) => !isHeld).length;
    for (const file of wanted) {
      if (this.signal.aborted) return;
      if ((this.nextTries.get(file.url.href)?.at ?? 0) > fromUtc(new Date())) continue;
      // A server in trouble is not asked for the rest until the next round.
      if (!(await this.fetch(file))) break;
    }
    const [fault] = wanted.flatMap(({ url, name }) => {
      const message = refusals.get(name);
      return this.faults.get(url.href) ?? (message ? { code: 'not-a-product', message } : []);
    });
    if (fault) health.failing(fault);
    else health.working();
  }

  protected pauseS(): number {
    return Math.min(LOOK_EVERY_S, this.source.settings.retry_s);
  }

  /** Newest first: those never fetched, fetched while they could still grow, or found unusable. */
  private async wanted(refusals: Map<string, string>): Promise<WantedFile[]> {
    const { id, networkId, settings } = this.source;
    const fetchedAt = await this.store.sourceFiles.versions(id);
    const now = fromUtc(new Date());
    const days = await this.store.recordings.observedDays(networkId);
    return days
      .flatMap((day) => productFiles(settings, day))
      .filter(({ span }) => span.start <= now)
      .flatMap((file) => {
        const time = refusals.has(file.name) ? undefined : fetchedAt.get(file.url.href);
        const isFinal = Number(time) > file.span.end + STILL_GROWING_S;
        return isFinal ? [] : { ...file, isHeld: time !== undefined };
      })
      .reverse();
  }

  /** Resolves to whether the server gave a proper answer. */
  private async fetch({ url, name, span, isHeld }: WantedFile): Promise<boolean> {
    const { id: sourceId, networkId, settings } = this.source;
    const now = fromUtc(new Date());
    const misses = isHeld ? 0 : (this.nextTries.get(url.href)?.misses ?? 0);
    const pauseS = settings.retry_s * Math.min(LONGEST_PAUSE_FACTOR, PAUSE_GROWTH ** misses);
    this.nextTries.set(url.href, { at: now + pauseS, misses: misses + 1 });
    this.faults.delete(url.href);
    let chunks: Buffer[] | undefined;
    try {
      chunks = await this.download(url);
    } catch (error) {
      const fault = faultOf(error);
      if (!fault) throw error;
      this.faults.set(url.href, { ...fault, message: `${name}: ${fault.message}` });
      return false;
    }
    if (!chunks) {
      const day = formatGpsDate(span.start);
      this.health.note({
        code: 'not-published',
        message: `${name}, for ${day}, is not there yet.`,
      });
      return true;
    }
    const accepted = await new FileOperations(this.store).accept(networkId, {
      name,
      chunks,
      sourceId,
    });
    await this.store.sourceFiles.record(sourceId, url.href, String(now));
    if (!isHeld) this.health.files.waiting--;
    if (!accepted.duplicate) this.health.tookFile(name);
    return true;
  }

  private async download(url: URL): Promise<Buffer[] | undefined> {
    const { settings, password } = this.source;
    const timeout = AbortSignal.timeout(DOWNLOAD_TIMEOUT_S * 1000);
    return download(url, {
      guard: this.guard,
      authorization: basicAuthorization(settings.username, password),
      signal: AbortSignal.any([this.signal, timeout]),
    }).catch((error: unknown) => {
      if (!timeout.aborted) throw error;
      throw new InputError('no-answer', `The download took more than ${DOWNLOAD_TIMEOUT_S} s.`);
    });
  }
}
