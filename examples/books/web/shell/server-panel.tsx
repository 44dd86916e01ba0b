import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { isOffline } from '../state/network.js';
import { isSwitchedOffline, switchOffline } from '../state/offline-switch.js';
import { changeConditions, requestCount, serverConditions, type Conditions } from '../state/server.js';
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
      <OfflineSwitch />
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

function OfflineSwitch(): ReactNode {
  const isCutOff = useWatch(isOffline);
  return (
    <label className="setting">
      Offline
      <input
        type="checkbox"
        role="switch"
        checked={isCutOff}
        // It cannot bring back a network that is really down.
        disabled={isCutOff && !isSwitchedOffline()}
        onChange={({ target }) => switchOffline(target.checked)}
      />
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
  return (
    <label className="setting">
      {label}
      <select
        value={current ?? ''}
        disabled={current === undefined}
        onChange={({ target }) => changeConditions(container, { [name]: Number(target.value) })}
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
