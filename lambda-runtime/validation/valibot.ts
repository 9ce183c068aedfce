import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { METER, type Meter, type Metered, STEPS, stepsThrough, TOO_MUCH, type Verdict } from './meter';

interface Dataset {
  readonly value: unknown;
  readonly typed?: boolean;
  readonly issues?: readonly unknown[];
}

type Run = (this: Part, dataset: Dataset, config: Metered) => Dataset | Promise<Dataset>;

/** A schema, or an action in a pipe. */
interface Part {
  readonly type?: string;
  readonly async?: boolean;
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
/** In an `arrayAsync` of items that are not asynchronous. */
const STEPS_OF_A_READY_ITEM = 5;
const STEPS_OF_A_NEW_PART = 30;

/** Not the parts, since `v.pick` and its like copy a part's `~run` to another. */
const instrumented = new WeakSet<Run>();
const prices = new WeakMap<Part, Price>();
const lazies = new WeakMap<Part, { meter: Meter; copy: Part }>();
const unwrapped = new WeakMap<object, Part>();
/** Set only while valibot runs without waiting, and hidden from what a check parses. */
let starting: Meter | undefined;

/** The schema itself. `toStandardJsonSchema` hides it, but shows each to a conversion's hook, the outermost last. */
export function unwrapValibot(schema: StandardSchemaV1): Part {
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

/**
 * A `v.lazy` whose schemas are metered. Most build theirs on each call: unless that depends on the value, here it is
 * once for each input.
 */
function lazyFor(part: Part, meter: Meter): Part {
  const known = lazies.get(part);
  if (known?.meter === meter) return known.copy;
  let last: unknown;
  function getter(input: unknown) {
    if (!last || part.getter?.length) last = part.getter?.(input);
    return last instanceof Promise ? last.then((schema) => instrument(schema, meter)) : instrument(last, meter);
  }
  const copy = { ...part, getter };
  lazies.set(part, { meter, copy });
  return copy;
}

function meteredRun(run: Run): Run {
  return function (dataset, given) {
    const outer = starting;
    // Standard Schema has no option for `abortEarly`.
    const config = outer ? { ...given, ...(outer.stopsEarly && { abortEarly: true }), [METER]: outer } : given;
    const meter = config[METER];
    if (!meter) return run.call(this, dataset, config);
    const { fixed, each } = prices.get(this) ?? instrumentChildren(this, meter);
    if (meter.isSpent || !meter.spend(fixed + (each && stepsThrough(dataset.value, each)))) {
      return { value: dataset.value, typed: false, issues: [{ message: TOO_MUCH }] };
    }

    starting = undefined;
    try {
      const result = run.call(this.getter ? lazyFor(this, meter) : this, dataset, config);
      const issues = 'issues' in result ? (result.issues?.length ?? 0) : 0;
      if (issues > 0) meter.spend(issues * STEPS.issue + (this.type === 'union' ? STEPS.failedUnion : 0));
      return result;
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
  if (!unwrapped.has(schema)) unwrapped.set(schema, unwrapValibot(schema));
  instrument(unwrapped.get(schema), meter);
  starting = meter;
  try {
    return schema['~standard'].validate(input);
  } finally {
    starting = undefined;
  }
}
