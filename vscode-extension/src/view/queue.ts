import { type CancellationToken, CancellationTokenSource } from 'vscode-jsonrpc';

type Work = (token: CancellationToken) => Promise<void> | void;

interface Job {
  source: CancellationTokenSource;
  isSearch: boolean;
}

/**
 * Does work in the order in which it was asked for, so that Enter acts on all that was typed before it.
 *
 * A search that nothing waits behind gives way to the next one. So typing never waits for the count of a pattern that
 * is already out of date.
 */
export class Queue {
  private tail = Promise.resolve();
  private readonly jobs: Job[] = [];

  constructor(private readonly onError: (error: unknown) => void) {}

  /** Resolves when `work` is done, has failed or was cancelled. */
  add(work: Work): Promise<void> {
    return this.push(work, { source: new CancellationTokenSource(), isSearch: false });
  }

  /** A search that has given way is still started, with a cancelled token, so that it can note what was typed. */
  addSearch(work: Work): Promise<void> {
    const last = this.jobs.at(-1);
    if (last?.isSearch) last.source.cancel();
    return this.push(work, { source: new CancellationTokenSource(), isSearch: true });
  }

  cancelAll(): void {
    for (const { source } of this.jobs) source.cancel();
  }

  private push(work: Work, job: Job): Promise<void> {
    const { token } = job.source;
    const cancelled = new Promise<void>(resolve => token.onCancellationRequested(resolve));
    this.jobs.push(job);
    this.tail = this.tail.then(async () => {
      try {
        await Promise.race([work(token), cancelled]);
      } catch (error) {
        if (!token.isCancellationRequested) this.onError(error);
      }
      this.jobs.shift();
    });
    return this.tail;
  }
}
