// zod 4 collects every issue. Its `abortEarly` is out of Standard Schema's reach, and stops neither in a record nor at a
// failed check such as `min`. So each part of a schema that meets a large input is made to run through a counter.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { METER, type Meter, type Metered, MOST_ISSUES, STEPS, stepsThrough, TOO_MUCH, type Verdict } from './meter';

const CHILD_KEYS = ['element', 'keyType', 'valueType', 'catchall', 'items', 'rest'];
const WRAPPED_KEYS = ['innerType', 'in', 'out', 'left', 'right', 'options'];
/** These fail if any of their children does, so skipping the rest changes no verdict. */
const CONTAINERS = ['array', 'tuple', 'record', 'object'];

interface Payload {
  readonly value: unknown;
  readonly issues: { code: string; message?: string }[];
}

/** A schema's `_zod`. */
interface Part {
  readonly def: { readonly type: string; readonly shape?: object; readonly [key: string]: unknown };
  /** What a lazy schema has resolved to. */
  readonly innerType?: unknown;
  run(payload: Payload, context: Metered): Payload | Promise<Payload>;
}

/** One part at work on one value. */
interface Visit {
  readonly type: string;
  readonly parent: Visit | undefined;
  readonly payload: Payload;
  readonly context: object;
  /** The issues of its failed children, with those that a union folds into one. */
  issuesBelow: number;
  hasStopped: boolean;
}

const counted = new WeakSet<Part>();
/** Both are set only while zod runs without waiting, so validations that overlap never see each other's. */
let current: Visit | undefined;
let starting: Meter | undefined;

function hasFailedEnough({ type, parent, payload, issuesBelow }: Visit): boolean {
  if (issuesBelow < MOST_ISSUES || !CONTAINERS.includes(type)) return false;
  // An intersection forgives a key that its other side knows.
  if (parent?.type === 'intersection' && payload.issues.at(-1)?.code === 'invalid_key') return false;
  // An array has yet to hear of its asynchronous items' issues. A record may have forgiven a key's.
  return type === 'array' || payload.issues.length > 0;
}

/** The issue keeps what was skipped from passing, and from reaching refinements. */
function skip(payload: Payload, parent: Visit | undefined): Payload {
  const isContained = parent && CONTAINERS.includes(parent.type);
  if (!parent?.hasStopped) (isContained ? parent.payload : payload).issues.push({ code: 'custom', message: TOO_MUCH });
  if (isContained) parent.hasStopped = true;
  return payload;
}

function visitPart(visit: Visit, run: Part['run'], meter: Meter): ReturnType<Part['run']> {
  const { parent, payload, context } = visit;
  const outer = current;
  current = visit;
  try {
    const result = run(payload, context);
    const isLater = 'then' in result;
    const { length } = isLater ? payload.issues : result.issues;
    meter.spend(length * STEPS.issue + (isLater ? STEPS.asyncCheck : 0));
    if (parent && length > 0) parent.issuesBelow += Math.max(length, visit.issuesBelow);
    return result;
  } finally {
    current = outer;
  }
}

/** A part's children follow when it first runs, since `z.lazy` can make new schemas without end. */
function count(schema: unknown, meter: Meter): void {
  const part: Part | undefined = Object(schema)._zod;
  if (!part?.run || counted.has(part)) return;
  counted.add(part);
  meter.spend(STEPS.newSchema);

  const { def, run } = part;
  const { type } = def;
  const readsEveryKey = type === 'record' || def.catchall !== undefined;
  let hasRun = false;
  part.run = (payload, context) => {
    if (starting && !current) context[METER] = starting;
    const meter = context[METER];
    if (!meter) return run(payload, context);
    if (!hasRun) for (const child of childrenOf(part)) count(child, meter);
    hasRun = true;

    // A refinement that parses something has a context of its own.
    const parent = current?.context === context ? current : undefined;
    const steps = readsEveryKey && !meter.isSpent ? 1 + stepsThrough(payload.value, 1) : 1;
    if (!meter.spend(steps) || (parent && hasFailedEnough(parent))) return skip(payload, parent);
    return visitPart({ type, parent, payload, context, issuesBelow: 0, hasStopped: false }, run, meter);
  };
}

const childrenOf = ({ def, innerType }: Part) => [
  innerType,
  ...Object.values(def.shape ?? {}),
  ...[...CHILD_KEYS, ...WRAPPED_KEYS].flatMap((key) => def[key]),
];

/** Has each container skip its other children once it has enough issues, and all stop once the meter is spent. */
export function validateWithZod4(schema: StandardSchemaV1, input: unknown, meter: Meter): Verdict {
  count(schema, meter);
  starting = meter;
  try {
    return schema['~standard'].validate(input);
  } finally {
    starting = undefined;
  }
}
