import type { AsyncProvider } from 'headwaters';
import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { explain } from '../text.js';
import { Icon } from './icon.js';
import { Message } from './message.js';

interface LoadedProps<T> {
  provider: AsyncProvider<T>;
  placeholder: ReactNode;
  /** While the provider loads, the last one's value shows in place of the placeholder, as `isPrevious`. */
  keepPrevious?: boolean;
  children: (value: T, isPrevious: boolean) => ReactNode;
}

/** A provider's loading, error and data states. A value that is there stays, whatever else goes wrong. */
export function Loaded<T>({
  provider,
  placeholder,
  keepPrevious = false,
  children,
}: LoadedProps<T>): ReactNode {
  const container = useContainer();
  const state = useWatch(provider, { keepPrevious });
  const hasFailed = state.status === 'error';
  const retry = (): void => container.invalidate(provider);

  if (state.hasValue) {
    return (
      <>
        {hasFailed && (
          <Problem isRetrying={state.isLoading} onRetry={retry}>
            This may be out of date. {explain(state.error)}
          </Problem>
        )}
        {children(state.value, state.isReloading)}
      </>
    );
  }
  if (!hasFailed) return placeholder;
  return (
    <Message
      icon="alert"
      title="This did not load"
      action={<Retry isRetrying={state.isLoading} onRetry={retry} />}
    >
      {explain(state.error)}
    </Message>
  );
}

interface RetryProps {
  isRetrying: boolean;
  onRetry: () => void;
}

/** A failure beside content that is still good. */
export function Problem({ children, ...retry }: RetryProps & { children: ReactNode }): ReactNode {
  return (
    <div className="problem" role="alert">
      <Icon name="alert" />
      <p>{children}</p>
      <Retry {...retry} />
    </div>
  );
}

function Retry({ isRetrying, onRetry }: RetryProps): ReactNode {
  return (
    <button type="button" className="button" onClick={onRetry}>
      {isRetrying ? 'Trying…' : 'Try again'}
    </button>
  );
}
