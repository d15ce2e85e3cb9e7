// The rules of docs/architecture.md's "Layers", which `npm run layers` checks. Type imports count like any other.

/** From the top down. */
const FOLDERS = [
  'cli',
  'index',
  'clients',
  'system',
  'dialogs',
  'operations',
  'network',
  'programs',
  'dc',
  'db',
  'base',
];

const PACKAGE_OWNERS = {
  blessed: 'clients/full-screen',
  lmdb: 'db/store',
  'ink|react|commander': 'cli',
  'esbuild|acorn|acorn-walk': 'programs/typescript',
};

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    ...FOLDERS.slice(1).map((folder, i) =>
      forbid(
        'imports-run-down',
        { path: `^src/${folder}[/.]` },
        { path: `^src/(${FOLDERS.slice(0, i + 1).join('|')})[/.]` },
      ),
    ),
    forbid(
      'a-part-is-used-through-its-index',
      { path: '^src/(cli|[^/]+/[^/]+)/' },
      { path: '^src/', pathNot: ['^src/$1/', '^src/[^/]+/[^/]+/index\\.ts$'] },
    ),
    forbid('parts-form-no-circle', { path: '^src/[^/]+/[^/]+/index\\.ts$' }, { circular: true }),
    forbid(
      'the-transaction-manager-knows-no-screen',
      { path: '^src/dc/tm/' },
      { path: '^src/dc/(mfs|terminal|preview)/' },
    ),
    forbid('every-import-is-found', {}, { couldNotResolve: true }),
    ...Object.entries(PACKAGE_OWNERS).map(([packages, owner]) =>
      forbid(
        'a-package-stays-in-its-part',
        { pathNot: `^src/${owner}/` },
        { path: `(^|/)node_modules/(${packages})/` },
      ),
    ),
  ],
  options: {
    parser: 'swc',
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
