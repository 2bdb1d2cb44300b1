import { NetworkBusyError } from './unavailable';

interface Line {
  inside: number;
  waiting: Set<() => void>;
}

/** Lets a few callers of each key through at a time. The others wait here, where they hold no connection. */
export class Turnstile {
  private readonly lines = new Map<string, Line>();

  constructor(private readonly mostInside: number) {}

  async pass<Result>(key: string, patienceS: number, work: () => Promise<Result>): Promise<Result> {
    const line = this.lines.get(key) ?? { inside: 0, waiting: new Set() };
    this.lines.set(key, line);
    if (line.inside < this.mostInside) line.inside++;
    else await waitIn(line, patienceS);
    try {
      return await work();
    } finally {
      const [next] = line.waiting;
      if (line.waiting.delete(next)) next();
      else if (--line.inside === 0) this.lines.delete(key);
    }
  }
}

function waitIn({ waiting }: Line, patienceS: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const admit = (): void => resolve(clearTimeout(timer));
    const timer = setTimeout(() => {
      waiting.delete(admit);
      reject(new NetworkBusyError());
    }, patienceS * 1000);
    waiting.add(admit);
  });
}
