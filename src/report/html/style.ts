const LIGHT = `color-scheme: light; --page: #fff; --panel: #f6f7f9; --ink: #1c2330; --soft: #5b6575; --rule: #d9dde4; --box: #fff;
  --accent: #1f5fd6; --glow: #dfeaff; --holds: #177a3e; --fails: #c62830; --warning: #9a6200;`;
const DARK = `color-scheme: dark; --page: #12161d; --panel: #1a2029; --ink: #e4e9f1; --soft: #9aa5b5; --rule: #323b49; --box: #222a36;
  --accent: #78a9ff; --glow: #22375c; --holds: #5bd18a; --fails: #ff7d82; --warning: #f0b849;`;

export const STYLE = `
:root { ${LIGHT} }
:root.flipped { ${DARK} }
@media (prefers-color-scheme: dark) { :root { ${DARK} } :root.flipped { ${LIGHT} } }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; height: 100vh; display: grid; grid-template: 100% / 270px minmax(0, 1fr); background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
code, pre, table { font: 12.5px/1.55 ui-monospace, Menlo, Consolas, monospace; }
button { font: inherit; color: inherit; background: var(--page); border: 1px solid var(--rule); border-radius: 6px; padding: 2px 10px; cursor: pointer; }
small, figcaption { color: var(--soft); font-weight: 400; font-size: 12px; }
em { font: 11px system-ui, sans-serif; color: var(--warning); border: 1px solid; border-radius: 9px; padding: 0 6px; white-space: nowrap; }
p { margin: 6px 0; }

aside { background: var(--panel); border-right: 1px solid var(--rule); padding: 14px 12px; overflow: auto; }
h1 { margin: 0; font-size: 18px; display: flex; justify-content: space-between; }
h1 button { font-size: 13px; }
h2 { margin: 18px 0 6px; font-size: 15px; }
h2 small, aside code, h3 code { display: block; color: var(--soft); font-weight: 400; }
aside p { color: var(--soft); }
aside a, h3 { display: grid; grid-template-columns: 22px minmax(0, 1fr); }
aside a { padding: 6px 8px; border-radius: 6px; color: inherit; text-decoration: none; }
aside a strong { font-weight: 500; }
aside a:hover, .steps button:hover { background: var(--rule); }
aside a[aria-current], .steps [aria-current] button { background: var(--glow); }
.sign { font-weight: 700; color: var(--soft); }
.sign.holds { color: var(--holds); }
.sign.fails { color: var(--fails); }
.sign.warning, .sign.undecided { color: var(--warning); }

section { height: 100vh; display: grid; grid-template: 100% / minmax(0, 1fr) minmax(380px, 44%); }
.picture { position: relative; border-right: 1px solid var(--rule); }
.zoom { position: absolute; top: 10px; right: 22px; display: flex; gap: 4px; }
.chart { height: 100%; overflow: auto; display: flex; padding: 10px; }
.chart > * { margin: auto; flex: none; }
.chart text { fill: var(--ink); }
.chart .graph > polygon { fill: none; stroke: none; }
.chart .node > :not(text, g) { fill: var(--box); stroke: var(--soft); }
.chart .cluster > :not(text, g) { fill: var(--panel); fill-opacity: 0.7; stroke: var(--soft); stroke-opacity: 0.6; }
.chart .edge path { stroke: var(--soft); }
.chart .edge polygon, .chart .node.start > :not(text, g) { fill: var(--soft); stroke: var(--soft); }
.chart .edge text { fill: var(--soft); }
.chart .unused { opacity: 0.35; }
.chart .unused.lit { opacity: 0.8; }
.chart .node.lit > :not(text, g) { fill: var(--glow); stroke: var(--accent); stroke-width: 2.2; }
.chart .node.final > :not(text, g):not(:first-child) { fill: none; }
.chart .cluster.lit > :not(text, g) { stroke: var(--accent); stroke-opacity: 1; }
.chart .edge.lit path { stroke: var(--accent); stroke-width: 2.4; }
.chart .edge.lit polygon { fill: var(--accent); stroke: var(--accent); stroke-width: 2; }
.chart .edge.lit text { fill: var(--accent); }

article { display: grid; grid-template: fit-content(58%) minmax(0, 1fr) / 100%; }
.story, .detail { padding: 14px 18px; overflow: auto; }
.detail { border-top: 1px solid var(--rule); }
h3 { margin: 0; font-size: 16px; }
nav { display: flex; gap: 6px; align-items: baseline; margin: 10px 0 8px; }
.steps { list-style: none; margin: 0; padding: 0; }
.steps li { border-left: 3px solid transparent; }
.steps button { width: 100%; display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 12px; border: 0; background: none; padding: 3px 8px 3px 38px; text-align: left; }
.steps b { min-width: 18px; margin-left: -30px; color: var(--soft); font-weight: 400; }
.trigger { font-weight: 600; min-width: 120px; }
.effects { color: var(--soft); display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 10px; }
.steps .looping { border-color: var(--warning); }
.loop-start::before { content: '↻ from here on, again and again'; display: block; padding: 4px 8px 0; }
.loop-start::before, .ending { color: var(--warning); font-size: 12.5px; }
figure { margin: 0 0 12px; }
pre { margin: 4px 0 0; padding: 6px 0; background: var(--panel); border-radius: 6px; overflow-x: auto; display: grid; }
.line i { display: inline-block; width: 44px; padding-right: 12px; text-align: right; font-style: normal; color: var(--soft); user-select: none; }
.line.here, tr.changed { background: var(--glow); }
table { border-collapse: collapse; margin-top: 4px; }
th, td { padding: 1px 8px; text-align: left; vertical-align: top; font-weight: 400; }
th { color: var(--soft); white-space: nowrap; }

@media (max-width: 860px) {
  body, section, article { display: block; height: auto; }
  .picture { height: 55vh; }
}
`;
