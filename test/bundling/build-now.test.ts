import { execFileSync } from 'node:child_process';

// In a process of its own, since Jest has no `require.cache`.
test("a build of 20 MB needs no worker thread, and leaves the app's esbuild and environment as they were", () => {
  const script = `
    const before = require('esbuild');
    const { buildNow } = require(${JSON.stringify(require.resolve('../../lib/bundling/build/build-now'))});
    const threads = require('node:worker_threads');
    threads.Worker = function () { throw new Error('A worker was started'); };
    const contents = 'export default "' + 'a'.repeat(2e7) + '"';
    const { outputFiles } = buildNow({ stdin: { contents }, write: false, metafile: true });
    const variables = [process.env.ESBUILD_WORKER_THREADS, process.env.ESBUILD_MAX_BUFFER];
    console.log(JSON.stringify([outputFiles[0].contents.length > 2e7, require('esbuild') === before, variables]));`;
  const env = { ...process.env, ESBUILD_MAX_BUFFER: '1000000' };
  const printed = execFileSync(process.execPath, ['--require', 'tsx/cjs', '-e', script], { env, encoding: 'utf8' });
  expect(JSON.parse(printed)).toEqual([true, true, [null, '1000000']]);
});
