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
  readonly entries?: object;
  readonly item?: Part;
  readonly pipe?: readonly unknown[];
  getter?(input: unknown): unknown;
  '~run'?: Run;
}

const CHILD_KEYS = ['item', 'items', 'rest', 'key', 'value', 'wrapped', 'options', 'pipe'];
/** Any other object reads only the keys that it knows. */
const READS_ALL = /array|tuple|record|loose_|strict_|_with_rest/;
/** In an `arrayAsync` of items that are not asynchronous. */
const STEPS_OF_A_READY_ITEM = 5;

/** Not the parts, since `v.pick` and its like copy a part's `~run` to another. */
const counters = new WeakSet<Run>();
const keysByPart = new WeakMap<Part, number>();
/** Set only until the outermost part has it. */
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

const skipped = ({ value }: Dataset): Dataset => ({ value, typed: false, issues: [{ message: TOO_MUCH }] });

/** An asynchronous container starts all its children at once, so they are paid for before. */
function stepsOf(part: Part, value: unknown, keys: number): number {
  // A pipe has the type and the children of its first schema, which pays for them.
  if (part.pipe) return part.async ? STEPS.awaitedChild : 1;
  const awaited = part.item?.async === false ? STEPS_OF_A_READY_ITEM : STEPS.awaitedChild;
  const [own, each] = part.async ? [STEPS.asyncCheck, awaited] : [1, 1];
  return own + keys * each + (READS_ALL.test(part.type ?? '') ? stepsThrough(value, each) : 0);
}

function counting(run: Run): Run {
  return function (dataset, given) {
    // Standard Schema has no option for `abortEarly`.
    const config = starting ? { ...given, abortEarly: true, [METER]: starting } : given;
    starting = undefined;
    const meter = config[METER];
    if (!meter) return run.call(this, dataset, config);
    if (meter.isSpent || !meter.spend(stepsOf(this, dataset.value, keysOf(this, meter)))) return skipped(dataset);
    const result = run.call(this.getter ? countingLazily(this, meter) : this, dataset, config);
    if ('issues' in result && result.issues) meter.spend(result.issues.length * STEPS.issue);
    return result;
  };
}

/** `v.lazy` may make a new schema for each value. */
function countingLazily(part: Part, meter: Meter): Part {
  function getter(input: unknown) {
    const inner = part.getter?.(input);
    return inner instanceof Promise ? inner.then((schema) => count(schema, meter)) : count(inner, meter);
  }
  return Object.create(part, { getter: { value: getter } });
}

function count(schema: unknown, meter: Meter): unknown {
  const run = (Object(schema) as Part)['~run'];
  if (!run || counters.has(run)) return schema;
  const counter = counting(run);
  counters.add(counter);
  meter.spend(STEPS.newSchema);
  // Unlike an assignment, this does not throw if the schema is frozen.
  Reflect.set(Object(schema), '~run', counter);
  return schema;
}

/** The number of an object's keys. The first time, a part's children are made to count too. */
function keysOf(part: Part, meter: Meter): number {
  const known = keysByPart.get(part);
  if (known !== undefined) return known;
  const entries = Object.values(part.entries ?? {});
  for (const child of [...entries, ...CHILD_KEYS.flatMap((key) => Reflect.get(part, key))]) count(child, meter);
  keysByPart.set(part, entries.length);
  return entries.length;
}

/** Stops at the first issue, or once the meter is spent. */
export function validateWithValibot(schema: StandardSchemaV1, input: unknown, meter: Meter): Verdict {
  count(unwrapValibot(schema), meter);
  starting = meter;
  try {
    return schema['~standard'].validate(input);
  } finally {
    starting = undefined;
  }
}
