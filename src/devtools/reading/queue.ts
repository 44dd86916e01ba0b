// An outbox is known by its shape, so that an app which has none does not bundle one with the inspector.
import type { Scope, Service } from '../../graph/index.js';
import { scopesAround } from './survey.js';

interface Queue extends Service {
  readonly listed: readonly {
    readonly name: string;
    readonly args: unknown;
    readonly status: string;
    readonly attempts: number;
    readonly error: unknown;
  }[];
}

export function queuesAround(scope: Scope): Queue[] {
  return scopesAround(scope)
    .flatMap(({ services }) => [...services.values()])
    .filter((service): service is Queue => 'enqueue' in service && 'listed' in service);
}
