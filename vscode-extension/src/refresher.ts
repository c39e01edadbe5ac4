import * as vscode from 'vscode';

/** Keeps something on screen up to date, with one run of its work under way at a time. */
export class Refresher implements vscode.Disposable {
  private running: vscode.CancellationTokenSource | undefined;
  private again = false;

  constructor(
    private readonly work: (token: vscode.CancellationToken) => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Runs once more after the present run, so that a stream of events cannot starve the work. */
  request(): void {
    if (this.running) this.again = true;
    else void this.run();
  }

  /** Abandons the present run, whose result is of no use any more. */
  restart(): void {
    this.dispose();
    void this.run();
  }

  dispose(): void {
    this.running?.cancel();
    this.running = undefined;
  }

  private async run(): Promise<void> {
    const source = (this.running = new vscode.CancellationTokenSource());
    this.again = false;
    try {
      // The language client forwards an edit from its own listener, which may come after our caller's.
      await new Promise(setImmediate);
      if (this.running === source) await this.work(source.token);
    } catch (error) {
      if (this.running === source) this.onError(error);
    }
    this.finish(source);
  }

  private finish(source: vscode.CancellationTokenSource): void {
    if (this.running !== source) return;
    this.running = undefined;
    if (this.again) void this.run();
  }
}
