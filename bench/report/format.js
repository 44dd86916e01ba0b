export const count = (value) => value.toLocaleString('en-US');

const rounded = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export const times = (ratio) => `${rounded(ratio)}×`;

export function amount({ value, workload }) {
  if (workload.unit === 'bytes') return `${rounded(value / 1e6)} MB`;
  if (value < 1) return `${rounded(value * 1000)} µs`;
  return value < 1000 ? `${rounded(value)} ms` : `${rounded(value / 1000)} s`;
}

export function table(header, rows) {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
