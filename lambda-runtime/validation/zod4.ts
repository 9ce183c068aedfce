// zod 4 collects every issue. Its `abortEarly` is out of Standard Schema's reach, and stops neither in a record nor at a
// failed check such as `min`. So each part of a schema is instrumented: its `run` goes through the meter first.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  METER,
  type Meter,
  type Metered,
  MOST_ISSUES,
  STEPS,
  stepsThrough,
  stepsToIntersect,
  TOO_MUCH,
  type Verdict,
} from './meter';

const CHILD_KEYS = ['element', 'keyType', 'valueType', 'catchall', 'items', 'rest'];
const WRAPPED_KEYS = ['innerType', 'in', 'out', 'left', 'right', 'options'];
/** Each gives its children payloads of their own, and has failed once an issue is in its own. */
const CONTAINERS = ['array', 'tuple', 'record', 'object'];
/** But an intersection further out forgives a key that its other side knows. */
const FORGIVABLE = ['invalid_key', 'unrecognized_keys'];
/** `z.lazy` can make new schemas without end. */
const STEPS_OF_A_NEW_PART = 50;

interface Payload {
  readonly value: unknown;
  readonly issues: { code: string; message?: string }[];
}

interface Run {
  (payload: Payload, context: Metered): Payload | Promise<Payload>;
  /** If this one is compiled, the one that runs the schema's parts. */
  __originalRun?: Run;
}

/** A schema's `_zod`. */
interface Part {
  readonly def: { readonly type: string; readonly shape?: object; readonly [key: string]: unknown };
  /** What a lazy schema has resolved to. */
  readonly innerType?: unknown;
  run: Run;
}

/** One part at work on one value. */
interface Visit {
  readonly isContainer: boolean;
  readonly isUnion: boolean;
  readonly parent: Visit | undefined;
  readonly payload: Payload;
  readonly context: Metered;
  /** The issues of its failed children, with those that a union folds into one. */
  issuesBelow: number;
  /** An array hears of an asynchronous item's issues only later. */
  hasFailedItem: boolean;
  hasStopped: boolean;
}

const instrumented = new WeakSet<Run>();
/** Both are set only while zod runs without waiting, so validations that overlap never see each other's. */
let current: Visit | undefined;
let starting: Meter | undefined;

const hasFailed = ({ issues }: Payload) => issues.length > 0 && !FORGIVABLE.includes(issues.at(-1)?.code ?? '');

/** Whether skipping the rest of its children would change no verdict, and leave enough to tell the client. */
const hasFailedEnough = ({ isContainer, payload, issuesBelow, hasFailedItem }: Visit) =>
  isContainer && issuesBelow >= MOST_ISSUES && (hasFailedItem || hasFailed(payload));

/** An issue keeps what was skipped from passing, and from reaching refinements. A container needs only one. */
function skip(payload: Payload, parent: Visit | undefined): Payload {
  const container = parent?.isContainer ? parent : undefined;
  if (!container?.hasStopped) (container?.payload ?? payload).issues.push({ code: 'custom', message: TOO_MUCH });
  if (container) container.hasStopped = true;
  return payload;
}

function tellParent({ isContainer, parent, payload, issuesBelow }: Visit, issues: number, isPending: boolean): void {
  // Any other part may yet clear its issues, as `catch` does.
  if (!parent || issues === 0 || (isPending && !isContainer)) return;
  parent.issuesBelow += Math.max(issues, issuesBelow);
  parent.hasFailedItem ||= isPending && Array.isArray(parent.payload.value) && hasFailed(payload);
}

function runVisit(visit: Visit, run: Run, meter: Meter): ReturnType<Run> {
  const outer = current;
  current = visit;
  try {
    const result = run(visit.payload, visit.context);
    const isPending = result instanceof Promise;
    const { issues } = isPending ? visit.payload : result;
    meter.spend(issues.length * STEPS.issue + (isPending ? STEPS.asyncCheck : 0));
    if (visit.isUnion && issues.length > 0) meter.spend(STEPS.failedUnion);
    // Nobody will read them, and zod would write a message for each.
    if (meter.isSpent) issues.splice(1);
    tellParent(visit, issues.length, isPending);
    return result;
  } finally {
    current = outer;
  }
}

function childrenOf({ def, innerType }: Part): Part[] {
  const held = [
    innerType,
    ...Object.values(def.shape ?? {}),
    ...[...CHILD_KEYS, ...WRAPPED_KEYS].flatMap((key) => def[key]),
  ];
  const children: Part[] = held.map((schema) => Object(schema)._zod).filter((part) => part?.run);
  // A union of one option has kept that one's `run` as it was.
  return def.type === 'union' && children.length === 1 ? children.flatMap(childrenOf) : children;
}

function stepsOf({ def: { type, catchall } }: Part, value: unknown): number {
  if (type === 'default') return STEPS.defaultValue;
  if (type === 'intersection') return 1 + stepsToIntersect(value);
  return type === 'record' || catchall ? 1 + stepsThrough(value, 1) : 1;
}

/** A part's children follow when it runs, and are looked at again for each input, since compiling replaces a `run`. */
function instrument(part: Part, meter: Meter): void {
  const { run } = part;
  if (instrumented.has(run)) return;
  meter.spend(STEPS_OF_A_NEW_PART);
  const isContainer = CONTAINERS.includes(part.def.type);
  const isUnion = part.def.type === 'union';
  let children: Part[] | undefined;
  let lastMeter: Meter | undefined;

  part.run = (payload, context) => {
    if (starting && !current) context[METER] = starting;
    const meter = context[METER];
    if (!meter) return run(payload, context);
    children ??= childrenOf(part);
    if (meter !== lastMeter) for (const child of children) instrument(child, meter);
    lastMeter = meter;

    // A refinement that parses something has a context of its own.
    const parent = current?.context === context ? current : undefined;
    const isPointless = meter.isSpent || (meter.stopsEarly && parent && hasFailedEnough(parent));
    if (isPointless || !meter.spend(stepsOf(part, payload.value))) return skip(payload, parent);
    const visit = {
      isContainer,
      isUnion,
      parent,
      payload,
      context,
      issuesBelow: 0,
      hasFailedItem: false,
      hasStopped: false,
    };
    return runVisit(visit, meter.stopsEarly ? (run.__originalRun ?? run) : run, meter);
  };
  part.run.__originalRun = run.__originalRun;
  instrumented.add(part.run);
}

export function validateWithZod4(schema: StandardSchemaV1, input: unknown, meter: Meter): Verdict {
  const root: Part | undefined = Object(schema)._zod;
  if (root?.run) instrument(root, meter);
  starting = meter;
  try {
    return schema['~standard'].validate(input);
  } finally {
    starting = undefined;
  }
}
