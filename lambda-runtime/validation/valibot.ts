import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { type Meter, MOST_ISSUES, STEPS, stepsThrough, TOO_MUCH, type Verdict } from './meter';

interface Dataset {
  readonly value: unknown;
  readonly typed?: boolean;
  readonly issues?: readonly unknown[];
}

/** What one validation has found so far. */
interface Tally {
  readonly meter: Meter;
  issues: number;
}

const TALLY = Symbol('tally');

/** Without a tally, a schema runs as it always did. */
interface Config {
  abortEarly?: boolean;
  [TALLY]?: Tally;
}

type Run = (this: Part, dataset: Dataset, config: Config) => Dataset | Promise<Dataset>;

/** A schema, or an action in a pipe. */
interface Part {
  readonly type?: string;
  readonly async?: boolean;
  readonly cache?: object;
  readonly default?: unknown;
  readonly entries?: object;
  readonly item?: Part;
  readonly options?: readonly unknown[];
  readonly pipe?: readonly unknown[];
  getter?(input: unknown): unknown;
  '~run'?: Run;
}

/** The steps of a part: those for any value, and those for each item or key that the value has. */
interface Price {
  readonly fixed: number;
  readonly each: number;
}

const CHILD_KEYS = ['item', 'items', 'rest', 'key', 'value', 'wrapped', 'options', 'pipe'];
/** Any other object reads only the keys that it knows. */
const READS_ALL = /array|tuple|record|loose_|strict_|_with_rest/;
/** Not `length`, which leaves out a parameter with a default. */
const WITHOUT_PARAMETERS = /^(async ?)?\(\) ?=>/;
/** In an `arrayAsync` of items that are not asynchronous. */
const STEPS_OF_A_READY_ITEM = 5;
const STEPS_OF_A_NEW_PART = 30;

/** Not the parts, since `v.pick` and its like copy a part's `~run` to another. */
const instrumented = new WeakSet<Run>();
const prices = new WeakMap<Part, Price>();
const lazies = new WeakMap<Part, { meter: Meter; copy: Part }>();
const unwrapped = new WeakMap<object, Part>();
/** Set only while valibot runs without waiting, and hidden from what a check parses. */
let starting: Tally | undefined;

/** The schema itself. `toStandardJsonSchema` hides it, but shows each to a conversion's hook, the outermost last. */
function findInside(schema: StandardSchemaV1): Part {
  let found: object = schema;
  const { jsonSchema }: StandardSchemaV1.Props & Partial<StandardJSONSchemaV1.Props> = schema['~standard'];
  const overrideSchema = ({ valibotSchema }: { valibotSchema: object }) => void (found = valibotSchema);
  try {
    jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: { errorMode: 'ignore', overrideSchema } });
    return found;
  } catch {
    return {};
  }
}

export function unwrapValibot(schema: StandardSchemaV1): Part {
  const part = unwrapped.get(schema) ?? findInside(schema);
  unwrapped.set(schema, part);
  return part;
}

/** An asynchronous container starts all its children at once, so they are paid for before. */
function priceOf({ type = '', async, default: preset, entries = {}, item, options = [], pipe }: Part): Price {
  // A pipe has the type and the children of its first schema, which pays for them.
  if (pipe) return { fixed: async ? STEPS.awaitedChild : 1, each: 0 };
  const awaited = item?.async === false ? STEPS_OF_A_READY_ITEM : STEPS.awaitedChild;
  const [own, child] = async ? [STEPS.asyncCheck, awaited] : [preset === undefined ? 1 : STEPS.defaultValue, 1];
  // A variant tries its options' keys out of the meter's sight.
  const tries = type === 'variant' ? options.length : 0;
  return { fixed: own + tries + Object.keys(entries).length * child, each: READS_ALL.test(type) ? child : 0 };
}

function instrumentChildren(part: Part, meter: Meter): Price {
  const children = [...Object.values(part.entries ?? {}), ...CHILD_KEYS.flatMap((key) => Reflect.get(part, key))];
  for (const child of children) instrument(child, meter);
  const price = priceOf(part);
  prices.set(part, price);
  return price;
}

/** A `v.lazy` whose schemas are metered. Most build theirs on each call: if it cannot see the value, here that is once. */
function lazyFor(part: Part, meter: Meter): Part {
  const known = lazies.get(part);
  if (known?.meter === meter) return known.copy;
  const isConstant = WITHOUT_PARAMETERS.test(String(part.getter));
  let last: unknown;
  function getter(input: unknown) {
    if (!last || !isConstant) last = part.getter?.(input);
    return last instanceof Promise ? last.then((schema) => instrument(schema, meter)) : instrument(last, meter);
  }
  const copy = { ...part, getter };
  lazies.set(part, { meter, copy });
  return copy;
}

/** Runs a part, and keeps count of the issues that stand. A part that passes has forgiven those within it. */
function runCounting(part: Part, run: Run, dataset: Dataset, config: Config, tally: Tally): ReturnType<Run> {
  const { meter, issues: before } = tally;
  // The actions of a pipe share a dataset.
  const inherited = dataset.issues?.length ?? 0;
  // `v.cache` would keep the failure of what was skipped.
  const inner = part.cache ? { ...config, [TALLY]: undefined } : config;
  const result = run.call(part.getter ? lazyFor(part, meter) : part, dataset, inner);
  if (result instanceof Promise) return result;
  const added = (result.issues?.length ?? 0) - inherited;
  tally.issues = added > 0 ? Math.max(tally.issues, before + added) : before;
  if (added > 0) meter.spend(STEPS.issue + added + (part.type === 'union' ? STEPS.failedUnion : 0));
  return result;
}

function meteredRun(run: Run): Run {
  return function (dataset, given) {
    const outer = starting;
    const config = outer ? { ...given, [TALLY]: outer } : given;
    const tally = config[TALLY];
    if (!tally) return run.call(this, dataset, config);
    const { meter } = tally;
    const { fixed, each } = prices.get(this) ?? instrumentChildren(this, meter);
    if (meter.isSpent || !meter.spend(fixed + (each && stepsThrough(dataset.value, each)))) {
      return { value: dataset.value, typed: false, issues: [{ message: TOO_MUCH }] };
    }
    // The parts around this one have the same object, so they stop too. That changes no verdict.
    if (tally.issues >= MOST_ISSUES) {
      config.abortEarly = true;
      meter.hasStopped = true;
    }

    starting = undefined;
    try {
      return runCounting(this, run, dataset, config, tally);
    } finally {
      starting = outer;
    }
  };
}

/** Has a part go through the meter first. Its children follow when it first runs. */
function instrument(schema: unknown, meter: Meter): unknown {
  const part: Part = Object(schema);
  const run = part['~run'];
  if (!run || instrumented.has(run)) return schema;
  meter.spend(STEPS_OF_A_NEW_PART);
  const metered = meteredRun(run);
  instrumented.add(metered);
  // A frozen part stays as it is, and only its children are metered.
  if (!Reflect.set(part, '~run', metered) && !prices.has(part)) instrumentChildren(part, meter);
  return schema;
}

export function validateWithValibot(schema: StandardSchemaV1, input: unknown, meter: Meter): Verdict {
  instrument(unwrapValibot(schema), meter);
  starting = { meter, issues: 0 };
  try {
    return schema['~standard'].validate(input);
  } finally {
    starting = undefined;
  }
}
