import type { BrowserContext } from 'playwright-core';

/** One browser profile, whose tabs share their storage. */
export class Visitor {
  /** Console errors and warnings, uncaught errors, and requests to any other origin. */
  readonly complaints: string[] = [];
  private mayApiFail = false;
  private hasSkippedTime = false;

  constructor(
    readonly context: BrowserContext,
    origin: string,
  ) {
    context.on('weberror', (failure) => this.complaints.push(String(failure.error().stack)));
    context.on('console', (message) => {
      const isApiFailure =
        message.text().startsWith('Failed to load resource') &&
        message.location().url.startsWith(`${origin}/api/`);
      if (isApiFailure && this.mayApiFail) return;
      if (this.hasSkippedTime && /The storage could not .*no answer in/.test(message.text())) return;
      if (['error', 'warning'].includes(message.type())) this.complaints.push(message.text());
    });
    context.on('request', (request) => {
      if (!request.url().startsWith(`${origin}/`)) this.complaints.push(`Requested ${request.url()}`);
    });
  }

  /** Opens a new tab. */
  async open(path: string) {
    const page = await this.context.newPage();
    await page.goto(path);
    return page;
  }

  /** Fires ten minutes of timers. A call to the storage that is under way then seems overdue, and is reported. */
  async skipTime() {
    this.hasSkippedTime = true;
    await this.context.clock.fastForward('10:00');
  }

  /** Chromium itself logs each failed request as an error, and a page cannot stop it. */
  expectApiFailures() {
    this.mayApiFail = true;
  }
}
