import { WatchedClient, type WatchedConfig } from '@groundshift/runtime';

const RECONNECT_PAUSE_MS = 1000;

/** Hears a channel's notifications over a connection of its own, which it renews when it is lost. */
export class Listener {
  private client?: WatchedClient;
  private connecting?: Promise<unknown>;
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly config: WatchedConfig,
    private readonly channel: string,
    private readonly onNotification: (payload?: string) => void,
  ) {
    this.connect();
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    await this.connecting;
    await this.client?.end();
  }

  private connect(): void {
    const client = new WatchedClient(this.config);
    const lost = (): void => {
      if (this.client !== client) return;
      this.client = undefined;
      void client.end();
      if (!this.closed) this.retry = setTimeout(() => this.connect(), RECONNECT_PAUSE_MS);
    };
    this.client = client
      .on('error', lost)
      .on('notification', ({ payload }) => this.onNotification(payload));
    this.connecting = client
      .connect()
      .then(() => client.watch())
      .then(() => client.query(`LISTEN ${this.channel}`))
      .catch(lost);
  }
}
