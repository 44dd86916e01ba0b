import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { attempt } from '../state/notices.js';
import { requestCount, serverConditions, type Conditions } from '../state/server.js';
import { InspectorButton } from './inspector-button.js';
import { LiveSwitch } from './live-switch.js';

export function ServerPanel(): ReactNode {
  return (
    <section className="server" aria-label="Server">
      <h2>Server</h2>
      <RequestCounter />
      <Condition
        name="latency"
        label="Latency"
        choices={[0, 300, 1000, 3000]}
        format={(time) => `${time / 1000} s`}
      />
      <Condition
        name="failureRate"
        label="Failure rate"
        choices={[0, 0.2, 0.5, 1]}
        format={(share) => `${Math.round(share * 100)}%`}
      />
      <LiveSwitch />
      <InspectorButton />
    </section>
  );
}

function RequestCounter(): ReactNode {
  return (
    <label className="setting">
      Requests
      <output aria-live="off">{useWatch(requestCount).value ?? 0}</output>
    </label>
  );
}

interface ConditionProps {
  name: keyof Conditions;
  label: string;
  choices: number[];
  format: (value: number) => string;
}

function Condition({ name, label, choices, format }: ConditionProps): ReactNode {
  const container = useContainer();
  const current = useWatch(serverConditions.select((state) => state.value?.[name]));
  // The API accepts more values than the menu offers.
  const options = current === undefined ? [] : [...new Set([...choices, current])].sort((a, b) => a - b);
  const choose = (value: number): Promise<void> =>
    attempt(container, { failure: `Could not set the ${label.toLowerCase()}.` }, () =>
      container.read(serverConditions.notifier).change({ [name]: value }),
    );
  return (
    <label className="setting">
      {label}
      <select
        value={current ?? ''}
        disabled={current === undefined}
        onChange={({ target }) => void choose(Number(target.value))}
      >
        {options.map((value) => (
          <option key={value} value={value}>
            {format(value)}
          </option>
        ))}
      </select>
    </label>
  );
}
