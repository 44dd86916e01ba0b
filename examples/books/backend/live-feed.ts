import type { LiveEvent } from '../data/types.js';
import type { Controls } from './controls.js';
import type { OtherPeople } from './other-people.js';

interface Connection {
  /** Held because a request that is garbage-collected stops passing on its abort. */
  request: Request;
  stream: ReadableStreamDefaultController<Uint8Array>;
}

/** Server-sent events of other people's changes. They act only while someone is connected. */
export class LiveFeed {
  private readonly connections = new Set<Connection>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly otherPeople: OtherPeople,
    private readonly controls: Controls,
  ) {}

  get connectionCount(): number {
    return this.connections.size;
  }

  /** The connection lasts until the request is aborted or the reply's body is cancelled. */
  connect(request: Request): Response {
    let connection: Connection;
    const body = new ReadableStream<Uint8Array>({
      start: (stream) => {
        if (request.signal.aborted) return stream.close();
        connection = { request, stream };
        this.connections.add(connection);
        request.signal.addEventListener('abort', () => this.close(connection));
        stream.enqueue(encode({ type: 'connected' }));
        if (this.connections.size === 1) this.schedule();
      },
      cancel: () => void this.forget(connection),
    });
    return new Response(body, {
      headers: { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' },
    });
  }

  /** Tells everyone who is connected. */
  publish(event: LiveEvent): void {
    for (const { stream } of this.connections) stream.enqueue(encode(event));
  }

  disconnectAll(): void {
    for (const connection of this.connections) this.close(connection);
  }

  /** One timer at a time, rather than an interval, so that a changed setting takes effect. */
  private schedule(): void {
    this.timer = setTimeout(() => {
      this.publish(this.otherPeople.act());
      this.schedule();
    }, this.controls.settings.liveInterval);
  }

  private close(connection: Connection): void {
    if (this.forget(connection)) connection.stream.close();
  }

  private forget(connection: Connection): boolean {
    const wasOpen = this.connections.delete(connection);
    if (this.connections.size === 0) clearTimeout(this.timer);
    return wasOpen;
  }
}

function encode(event: LiveEvent): Uint8Array {
  return new TextEncoder().encode(`data: ${JSON.stringify(event)}\n\n`);
}
