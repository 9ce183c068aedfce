// esbuild's synchronous calls start a worker thread, which takes as long as a small service's two builds. Told to do
// without one, it runs its binary for each call. It reads that as it loads, so this copy is kept from the app's own.
import type * as esbuild from 'esbuild';
import type { BuildOptions } from './esbuild-options';

/** Its default of 16 MB is less than some bundles. */
const MOST_OUTPUT_BYTES = 2 ** 31;

let ownCopy: typeof esbuild | undefined;

function withVariable<Result>(name: string, value: string, work: () => Result): Result {
  const before = process.env[name];
  process.env[name] = value;
  try {
    return work();
  } finally {
    if (before === undefined) delete process.env[name];
    else process.env[name] = before;
  }
}

function loadAnew(): typeof esbuild {
  const file = require.resolve('esbuild');
  const shared = require.cache[file];
  delete require.cache[file];
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- An import would give the shared copy.
    return require('esbuild') as typeof esbuild;
  } finally {
    if (shared) require.cache[file] = shared;
    else delete require.cache[file];
  }
}

/** As `buildSync`. */
export function buildNow(options: BuildOptions): esbuild.BuildResult<BuildOptions> {
  ownCopy ??= withVariable('ESBUILD_WORKER_THREADS', '0', loadAnew);
  const { buildSync } = ownCopy;
  return withVariable('ESBUILD_MAX_BUFFER', String(MOST_OUTPUT_BYTES), () => buildSync(options));
}
