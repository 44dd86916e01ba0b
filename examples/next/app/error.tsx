'use client';

export default function Failure({ reset }: { reset(): void }) {
  return (
    <p role="alert">
      This could not be loaded. <button onClick={reset}>Try again</button>
    </p>
  );
}
