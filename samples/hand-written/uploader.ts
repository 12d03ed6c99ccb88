interface Transport {
  send(file: Blob): Promise<void>;
  abort(): void;
}

/** Uploads one file, and tries again twice. It has a race: an upload that was cancelled may still finish. */
export class Uploader {
  private state: 'idle' | 'sending' | 'waiting' | 'done' | 'failed' | 'cancelled' = 'idle';
  private failures = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly transport: Transport) {}

  start(file: Blob): void {
    if (this.state === 'idle') void this.attempt(file);
  }

  cancel(): void {
    if (this.state !== 'sending' && this.state !== 'waiting') return;
    clearTimeout(this.timer);
    this.transport.abort();
    this.state = 'cancelled';
  }

  private async attempt(file: Blob): Promise<void> {
    this.state = 'sending';
    try {
      await this.transport.send(file);
      this.state = 'done';
    } catch {
      if (this.state !== 'sending') return;
      this.state = ++this.failures < 3 ? 'waiting' : 'failed';
      if (this.state === 'waiting') this.timer = setTimeout(() => this.attempt(file), 1000);
    }
  }
}
