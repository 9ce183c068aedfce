// A long-lived process that holds one app. It is idle until its parent sends a command.
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { makeRequests, type SampleRequest, type Traffic } from '../requests.ts';
import { makeContext } from './context.ts';

export type Load = SampleRequest['kind'] | 'mix';
export type Commands = typeof commands;

const BATCH = 120;

const [bundleUrl, trafficText] = process.argv.slice(2) as [string, string];
const traffic: Traffic = JSON.parse(trafficText);
const requests = makeRequests(traffic);
const { handler } = await import(bundleUrl);

// The step is prime, so that even a short run samples the whole route table evenly.
let cursor = 0;
const pick = (pool: SampleRequest[]) => pool[(cursor = (cursor + 7919) % pool.length)]!;

const commands = {
  /** Throws on a wrong status or body. Says whether each answer named its JSON type where the gateway would look. */
  async check() {
    let typed = true;
    for (const { label, event, status, answer } of requests) {
      const result = await handler(JSON.parse(event), makeContext());
      const body = JSON.parse(Buffer.from(result.body, result.isBase64Encoded ? 'base64' : 'utf8').toString());
      assert.deepEqual({ label, status: result.statusCode, body }, { label, status, body: answer });
      const headers = { ...result.headers, ...(traffic.payload === '1.0' && result.multiValueHeaders) };
      typed &&= Object.entries(headers).some(
        ([name, value]) => /^content-type$/i.test(name) && /json/.test(`${value}`),
      );
    }
    return typed;
  },

  /** Sends requests one after another for about `ms` and at least once each, and returns the nanoseconds that each took. */
  async run(load: Load, ms: number) {
    const pool = load === 'mix' ? requests : requests.filter(({ kind }) => kind === load);
    const deadline = performance.now() + ms;
    let elapsed = 0n;
    let count = 0;
    do {
      // As in Lambda, each event is freshly parsed from JSON. That is not timed.
      const batch = Array.from({ length: BATCH }, () => {
        const { event, status } = pick(pool);
        return { event: JSON.parse(event), context: makeContext(), status };
      });
      const start = process.hrtime.bigint();
      for (const { event, context, status } of batch) {
        if ((await handler(event, context)).statusCode !== status) throw new Error('A wrong status while timing');
      }
      await setImmediate(); // Work that the app deferred counts too.
      elapsed += process.hrtime.bigint() - start;
      count += BATCH;
    } while (performance.now() < deadline || count < pool.length);
    return Number(elapsed) / count;
  },
};

process.on('message', async ([command, ...args]: [keyof Commands, Load, number]) =>
  process.send?.(await commands[command](...args)),
);
process.on('disconnect', () => process.exit());
