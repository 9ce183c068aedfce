import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { SQSBatchResponse, SQSRecord } from 'aws-lambda';
import type { Limits } from '../body/limits';
import { leftOut } from '../contract/features';
import type { LambdaContext } from '../message/event';
import { log, logError } from '../message/log';
import { Meter } from '../validation/meter';
import { validate } from '../validation/validate';
import { throwIfFailure } from './failure';
import type { Instance } from './instance';
import type { QueueListener } from './listener';
import { logOverdue, timeLeft } from './watchdog';

/** Time kept back to report, beyond what the slowest message so far took. */
const RESERVE_MS = 500;

const namesOf = ({ messageId, eventSourceARN }: SQSRecord) => ({ messageId, eventSourceARN });

async function parseMessage(text: string, schema: StandardSchemaV1, { steps }: Limits): Promise<unknown> {
  const { value, issues } = await validate(schema, JSON.parse(text), new Meter(steps));
  if (issues.length > 0) throw new Error(`Invalid message: ${JSON.stringify(issues)}`);
  return value;
}

const parseValidated = process.env.MONOLITH_API_WITHOUT_VALIDATION ? leftOut('validation') : parseMessage;

async function handleMessage(
  { handler, body: schema }: QueueListener,
  record: SQSRecord,
  context: LambdaContext,
  limits: Limits,
): Promise<void> {
  const body = schema ? await parseValidated(record.body, schema, limits) : record.body;
  const result = await handler({ ...record, body } as never, context);
  throwIfFailure(result);
  const { batchItemFailures }: Partial<SQSBatchResponse> = Object(result);
  if (batchItemFailures?.length) throw new Error('Reported as failed');
}

/** A batch's messages, handled one at a time. */
class Batch {
  private readonly failed: SQSRecord[] = [];
  /** Those that have not ended. The first is running. */
  private waiting: SQSRecord[];

  constructor(records: readonly SQSRecord[]) {
    this.waiting = [...records];
  }

  async run(listener: QueueListener, context: LambdaContext, limits: Limits): Promise<void> {
    let slowest = 0;
    for (let record = this.waiting[0]; record; record = this.waiting[0]) {
      const remaining = timeLeft(context);
      try {
        if (this.failed.length > 0 && record.eventSourceARN.endsWith('.fifo'))
          throw new Error('Not run, to keep FIFO order');
        if (remaining < slowest + RESERVE_MS) throw new Error('Not run, for lack of time');
        await handleMessage(listener, record, context, limits);
      } catch (error) {
        logError(error, namesOf(record));
        this.failed.push(record);
      }
      this.waiting.shift();
      if (remaining < Infinity) slowest = Math.max(slowest, remaining - timeLeft(context));
    }
  }

  /** Gives up on what has not ended. The running message cannot be stopped, but none starts after it. */
  abandon(): void {
    const [running, ...notRun] = this.waiting;
    if (running) logOverdue(namesOf(running));
    for (const record of notRun) log('error', { message: 'Not run, for lack of time', ...namesOf(record) });
    this.failed.push(...this.waiting);
    this.waiting = [];
  }

  result(): SQSBatchResponse {
    return { batchItemFailures: this.failed.map(({ messageId }) => ({ itemIdentifier: messageId })) };
  }
}

/** Handles a batch, and reports each message that failed, was not run, or is still running as the function's time ends. */
export function serveQueue(
  { watchdog, limits }: Instance,
  listener: QueueListener,
  records: readonly SQSRecord[],
  context: LambdaContext,
): Promise<SQSBatchResponse> {
  const batch = new Batch(records);
  return new Promise((resolve, reject) => {
    // A timeout would have SQS deliver the whole batch again, finished messages included.
    const answerNow = () => {
      batch.abandon();
      resolve(batch.result());
    };
    watchdog
      .watch(batch.run(listener, context, limits), context, answerNow)
      .then(() => resolve(batch.result()), reject);
  });
}
