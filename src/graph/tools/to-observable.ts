import { Observable } from 'rxjs';
import type { Container, Listenable, Ref } from '../api/types.js';
import { selectionOf } from '../nodes/selection.js';
import type { Subscriber } from '../nodes/subscriber.js';
import { targetOf } from '../nodes/target.js';

/** The current value, then each change. It completes when the container or the build ends. */
export function toObservable<T>(source: Container | Ref, listenable: Listenable<T>): Observable<T> {
  targetOf(source);
  selectionOf(listenable);
  return new Observable((subscriber) => {
    const subscription = source.listen(listenable, (value) => subscriber.next(value), {
      fireImmediately: true,
      onError: (error) => subscriber.error(error),
    }) as Subscriber<T>;
    subscription.onEnd = () => subscriber.complete();
    if (!subscription.isOpen) subscriber.complete();
    return () => subscription.unsubscribe();
  });
}
