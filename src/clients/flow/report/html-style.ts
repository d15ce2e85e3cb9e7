export const STYLE = `
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; }
body { max-width: 1320px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; }
h2 { font-size: 1.2rem; }
h3 { font-size: 1rem; margin: 1rem 0 0.3rem; }
details { border-top: 1px solid #8885; }
details details { margin-left: 1.2rem; }
summary { padding: 0.5rem 0; cursor: pointer; }
summary b { display: inline-block; width: 3em; text-transform: uppercase; }
section { display: flex; flex-wrap: wrap; gap: 1rem; margin: 0.5rem 0 1rem; }
section > div { flex: 1 1 22rem; min-width: 0; }
figure { margin: 0; max-width: 100%; }
svg { display: block; max-width: 100%; height: auto; }
pre { margin: 0; font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; }
small, figcaption { color: #888; font-size: 13px; }
.pass { color: #1a9c45; }
.fail { color: #e03e3e; }
.reason { margin: 0.5rem 0; padding: 0.5rem 0.75rem; border-left: 3px solid #e03e3e; background: #e03e3e18; }
`;
