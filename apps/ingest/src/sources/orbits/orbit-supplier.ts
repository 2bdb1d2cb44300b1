import { CookieJar } from 'tough-cookie';
import type { OrbitsSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { fromUtc, type GpsTime } from '@groundshift/geodesy';
import { FileOperations } from '@groundshift/operations';
import type { AddressGuard } from '@groundshift/outbound';
import type { ClaimedSource, Store } from '@groundshift/store';
import { type Fault, faultOf } from '../fault';
import { SourceRunner } from '../source-runner';
import { downloadByFtp } from './ftp-download';
import { downloadByHttp } from './http-download';
import { type ProductFile, productFiles } from './url-template';

/** How soon a day that has got data is noticed. */
const LOOK_EVERY_S = 60;
const DOWNLOAD_TIMEOUT_S = 300;
/** Final orbits take two weeks, so the pause grows slowly: by default to six hours. */
const PAUSE_GROWTH = 1.1;
const LONGEST_PAUSE_FACTOR = 24;

interface WantedFile extends ProductFile {
  /** Whether the network has a usable version, which may yet grow. */
  isHeld: boolean;
}

/** Files of which one is enough, the best first. None is worse than what the network has. */
interface Want {
  files: WantedFile[];
  /** Whether the network has one of them, or a worse one. */
  isServed: boolean;
}

/** Downloads one product for each day on which the network has observations, once it is published. */
export class OrbitSupplier extends SourceRunner<OrbitsSettings> {
  private readonly cookies = new CookieJar();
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
    health.files.waiting = wanted.filter(({ isServed }) => !isServed).length;
    for (const want of wanted) {
      // A server in trouble is not asked for the rest until the next round.
      if (this.signal.aborted || !(await this.supply(want))) break;
    }
    if (this.signal.aborted) return;
    const [fault] = wanted
      .flatMap(({ files }) => files)
      .flatMap(({ url, name }) => {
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
  private async wanted(refusals: Map<string, string>): Promise<Want[]> {
    const { id, networkId, settings } = this.source;
    const fetchedAt = await this.store.sourceFiles.versions(id);
    const now = fromUtc(new Date());
    const days = await this.store.recordings.observedDays(networkId);
    const heldSince = ({ name, url }: ProductFile): number =>
      refusals.has(name) ? NaN : Number(fetchedAt.get(url.href));
    return productFiles(settings, days)
      .map((all): Want => {
        const due = all.filter(({ dueAt }) => dueAt <= now);
        const held = due.findIndex((file) => heldSince(file) > 0);
        const files = (held < 0 ? due : due.slice(0, held + 1))
          .filter((file) => !(heldSince(file) > file.settledAt))
          .map((file) => ({ ...file, isHeld: heldSince(file) > 0 }));
        return { files, isServed: held >= 0 };
      })
      .filter(({ files }) => files.length > 0)
      .reverse();
  }

  /** Fetches the best of the files that is there. Resolves to whether the server gave proper answers. */
  private async supply({ files, isServed }: Want): Promise<boolean> {
    for (const file of files) {
      if ((this.nextTries.get(file.url.href)?.at ?? 0) > fromUtc(new Date())) continue;
      const outcome = await this.fetch(file);
      if (outcome === 'absent') continue;
      if (outcome === 'fetched' && !isServed) this.health.files.waiting--;
      return outcome === 'fetched';
    }
    return true;
  }

  private async fetch({ url, name, isHeld }: WantedFile): Promise<'fetched' | 'absent' | 'failed'> {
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
      return 'failed';
    }
    if (!chunks) {
      this.health.note({ code: 'not-published', message: `${name} is not there yet.` });
      return 'absent';
    }
    const accepted = await new FileOperations(this.store).accept(networkId, {
      name,
      chunks,
      sourceId,
    });
    await this.store.sourceFiles.record(sourceId, url.href, String(now));
    if (!accepted.duplicate) this.health.tookFile(name);
    return 'fetched';
  }

  private async download(url: URL): Promise<Buffer[] | undefined> {
    const { settings, password } = this.source;
    const timeout = AbortSignal.timeout(DOWNLOAD_TIMEOUT_S * 1000);
    const terms = {
      guard: this.guard,
      credentials: { username: settings.username, password, loginHosts: settings.login_hosts },
      signal: AbortSignal.any([this.signal, timeout]),
    };
    const isFtp = url.protocol.startsWith('ftp');
    const download = isFtp ? downloadByFtp(url, terms) : downloadByHttp(url, terms, this.cookies);
    return download.catch((error: unknown) => {
      if (!timeout.aborted) throw error;
      throw new InputError('no-answer', `The download took more than ${DOWNLOAD_TIMEOUT_S} s.`);
    });
  }
}
