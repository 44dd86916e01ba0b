export const STYLES: string = `
:host { all: initial; display: block; height: 100%; container-type: inline-size; color-scheme: dark; }
:host([data-headwaters-inspector='docked']) { position: fixed; inset: auto 0 0; height: auto; z-index: 2147483000; }
:host([data-headwaters-inspector='docked']) #body { flex: none; height: min(48vh, 460px); }
* { box-sizing: border-box; scrollbar-width: thin; scrollbar-color: var(--edge) transparent; }
section {
  --ground: #11171f; --raised: #1a222d; --line: #2a3543; --edge: #4a5a6e;
  --ink: #e4eaf2; --quiet: #9aa9bb; --accent: #5cc8f5;
  --code: ui-monospace, SFMono-Regular, Menlo, Consolas, monospace;
  display: flex; flex-direction: column; height: 100%; max-height: 100vh;
  background: var(--ground); color: var(--ink); border-top: 1px solid var(--edge);
  font: 13px/1.45 system-ui, sans-serif;
}
[data-tone] { --tone: var(--quiet); }
[data-tone='data'], [data-tone='success'], [data-tone='add'], [data-tone='write'] { --tone: #62d89b; }
[data-tone='loading'], [data-tone='refreshing'], [data-tone='pending'], [data-tone='optimistic'], [data-tone='waiting'] { --tone: #f3c25b; }
[data-tone='error'], [data-tone='fail'], [data-tone='rollback'], [data-tone='failed'], [data-tone='unknown'] { --tone: #ff8b86; }
[data-tone='group'], [data-tone='load'], [data-tone='cache'], [data-tone='tab'] { --tone: #b9a3ff; }
[data-tone='update'], [data-tone='sending'] { --tone: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
button, input { font: inherit; color: inherit; background: none; border: 0; }
button { cursor: pointer; }

header {
  display: flex; flex-wrap: wrap; align-items: center; gap: 0 10px; padding: 0 14px;
  background: var(--raised); border-bottom: 1px solid var(--line);
}
h1 { margin: 0 8px 0 0; font-size: 13px; color: var(--accent); letter-spacing: 0.02em; }
[role='tablist'] { display: flex; flex: 1; }
[role='tab'] { padding: 12px; color: var(--quiet); }
[role='tab']:hover, .toggle:hover { color: var(--ink); }
[role='tab'][aria-selected='true'] { color: var(--ink); box-shadow: inset 0 -2px var(--accent); }
input, .toggle { padding: 5px 10px; border: 1px solid var(--line); border-radius: 6px; }
input { width: 220px; min-width: 0; background: var(--ground); }
input::placeholder, .toggle { color: var(--quiet); }
#body { flex: 1; min-height: 0; overflow: auto; overscroll-behavior: contain; }
.note { margin: 12px 14px; color: var(--quiet); }

.split { display: flex; height: 100%; }
.graph {
  flex: 1; min-width: 0; min-height: 0; overflow: auto;
  background: radial-gradient(var(--line) 1px, transparent 1px) 0 0 / 18px 18px local;
}
svg { display: block; }
.edge { fill: none; stroke: var(--edge); stroke-width: 1.2; }
.edge[data-kind='binding'] { stroke: #6f62a3; stroke-dasharray: 4 3; }
.edge.near { stroke: var(--accent); stroke-width: 1.8; }
.box { cursor: pointer; outline: none; }
.box rect { fill: var(--raised); stroke: var(--edge); }
.box[data-tone='group'] rect, .box[data-tone='error'] rect, .box:hover rect { stroke: var(--tone); }
.box[aria-selected='true'] rect { stroke: var(--accent); fill: #17303f; }
.box:focus-visible rect { stroke: var(--accent); stroke-width: 3; }
.box circle { fill: var(--tone); }
.label { fill: var(--ink); font: 12px var(--code); }
.summary { fill: var(--quiet); font-size: 11px; }
aside { flex: none; width: 330px; overflow: auto; border-left: 1px solid var(--line); overflow-wrap: anywhere; }
h2 { margin: 14px 14px 10px; font: 600 13px var(--code); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 5px 14px; margin: 0 14px 14px; }
dl:empty { display: none; }
dt, time, small { color: var(--quiet); }
dd { margin: 0; }
dd:last-child { grid-column: 1 / -1; padding: 8px 10px; border-radius: 6px; background: var(--raised); }

.choices { display: flex; flex-wrap: wrap; gap: 6px; margin: 12px 14px; }
.choices button { padding: 5px 12px; border: 1px solid var(--edge); border-radius: 16px; }
.choices [aria-selected='true'] { border-color: var(--accent); background: #17303f; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 6px 14px; text-align: left; vertical-align: baseline; border-bottom: 1px solid var(--line); }
th { position: sticky; top: 0; background: var(--ground); color: var(--quiet); font-weight: 500; white-space: nowrap; }
td { min-width: 96px; overflow-wrap: anywhere; }
td[data-heading='Status'] { white-space: nowrap; }
td[data-heading='Held by'], td[data-heading='What'], td[data-heading='Why'] { width: 26%; }
tbody tr:hover { background: var(--raised); }
b { font-weight: 600; }
code, time, dd:last-child { font: 12px/1.5 var(--code); }
code { color: #c3cfdd; }
time { white-space: nowrap; }
.badge {
  padding: 1px 7px; border-radius: 9px; font-size: 11px; font-weight: 500; white-space: nowrap;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 15%, transparent);
}

@container (max-width: 720px) {
  h1, thead, td:empty { display: none; }
  header { padding: 0 10px 8px; gap: 8px; }
  [role='tablist'] { flex-basis: 100%; }
  [role='tab'] { flex: 1; padding: 12px 4px; }
  input { flex: 1; width: 0; font-size: 16px; }
  .toggle, .choices button { min-height: 36px; }
  .split { flex-direction: column; }
  aside { width: auto; max-height: 45%; border-left: 0; border-top: 1px solid var(--line); }
  table, tbody, tr { display: block; }
  tr { padding: 8px 14px; border-bottom: 1px solid var(--line); }
  td[data-heading] { display: block; width: auto; padding: 1px 0; border: 0; }
  td:is([data-heading='Held by'], [data-heading='Run'], [data-heading='Why'])::before {
    content: attr(data-heading) ' '; color: var(--quiet);
  }
}
`;
