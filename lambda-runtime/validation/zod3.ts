// zod 3 collects every issue too. A schema that can forgive one, such as a union, gives its parts a list of their own.
// So whatever has many issues in its list has failed, and may skip the rest.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  METER,
  type Meter,
  type Metered,
  MOST_ISSUES,
  STEPS,
  stepsThrough,
  stepsToIntersect,
  type Verdict,
} from './meter';

/** zod 3 is slower than the others at all that it does, and at refinements and transforms most. */
const SLOWNESS = 3;
const STEPS_OF_AN_EFFECT = 14;
const STEPS_OF_A_NEW_PART = 100;
/** It writes each issue's message at once, and an enum's lists every value. */
const CHARACTERS_IN_A_STEP = 12;

const ABORTED = Object.freeze({ status: 'aborted' });
const CONTAINERS = ['ZodArray', 'ZodTuple', 'ZodRecord', 'ZodObject'];
const MAY_WAIT = ['ZodEffects', 'ZodPromise', 'ZodLazy'];

interface Input {
  readonly data: unknown;
  readonly parent: { readonly common: Metered & { readonly issues: { message?: string }[]; async: boolean } };
}

interface Part {
  readonly _def: { readonly typeName: string; shape?(): object; getter?(): Part };
  _parse(input: Input): unknown;
}

interface Traits {
  readonly keys: number;
  readonly isContainer: boolean;
  /** Whether it, or anything in it, could be asynchronous. */
  readonly mayWait: boolean;
}

const instrumented = new WeakMap<Part, Traits>();
/** Set only while zod runs without waiting, and hidden from what a refinement parses. */
let starting: Meter | undefined;

export const isZod3 = (schema: unknown): schema is Part => typeof Object(schema)._parse === 'function';

/** An asynchronous container starts all its children at once, so they are paid for before. */
function stepsOf({ _def: { typeName } }: Part, { keys, isContainer }: Traits, { data, parent }: Input): number {
  const merging = typeName === 'ZodIntersection' ? stepsToIntersect(data) : 0;
  if (parent.common.async) {
    const children = isContainer ? Math.max(keys * STEPS.awaitedChild, stepsThrough(data, STEPS.awaitedChild)) : 0;
    return STEPS.asyncCheck + children + merging;
  }
  if (typeName === 'ZodEffects') return STEPS_OF_AN_EFFECT;
  return SLOWNESS + (isContainer ? stepsThrough(data, 1) : merging);
}

/** `z.lazy` mostly builds its schema on each call. Here that is once for each input. */
function resolverOf(getter: () => Part): (meter: Meter) => Part {
  const resolved = new WeakMap<Meter, Part>();
  return (meter) => {
    const known = resolved.get(meter);
    if (known) return known;
    const inner = getter();
    resolved.set(meter, inner);
    instrument(inner, meter);
    return inner;
  };
}

function meteredParse(part: Part, traits: Traits, parse: Part['_parse']): Part['_parse'] {
  const resolve = part._def.getter && resolverOf(part._def.getter);

  function parseWithin(meter: Meter, input: Input): unknown {
    const { issues } = input.parent.common;
    const before = issues.length;
    meter.hasStopped ||= before >= MOST_ISSUES;
    if (meter.isSpent || before >= MOST_ISSUES || !meter.spend(stepsOf(part, traits, input))) return ABORTED;
    const result = resolve ? resolve(meter)._parse(input) : parse.call(part, input);
    if (issues.length > before) {
      const wording = (issues.at(-1)?.message?.length ?? 0) / CHARACTERS_IN_A_STEP;
      const kept = part._def.typeName === 'ZodUnion' ? SLOWNESS * STEPS.failedUnion : 0;
      meter.spend(SLOWNESS * STEPS.issue + (issues.length - before) + wording + kept);
    }
    return result;
  }

  return (input) => {
    const { common } = input.parent;
    const { async } = common;
    const outer = starting;
    if (starting) common[METER] = starting;
    const meter = common[METER];
    if (!meter) return parse.call(part, input);
    starting = undefined;
    // For one asynchronous refinement anywhere, zod would make a promise of every value.
    common.async = async && traits.mayWait;
    try {
      return parseWithin(meter, input);
    } finally {
      common.async = async;
      starting = outer;
    }
  };
}

/** Has a part, and all that is in it, go through the meter first. */
function instrument(part: Part, meter: Meter): Traits {
  const known = instrumented.get(part);
  if (known) return known;
  // What a schema that holds itself finds meanwhile.
  instrumented.set(part, { keys: 0, isContainer: false, mayWait: true });
  meter.spend(STEPS_OF_A_NEW_PART);

  const { _def: def } = part;
  const fields: unknown[] = Object.values(def.shape?.() ?? {});
  const children = [...fields, ...Object.values(def).flat()].filter(isZod3).map((child) => instrument(child, meter));
  const traits = {
    keys: fields.length,
    isContainer: CONTAINERS.includes(def.typeName),
    mayWait: MAY_WAIT.includes(def.typeName) || children.some((child) => child.mayWait),
  };
  instrumented.set(part, traits);
  // A frozen part stays as it is, and only its children are metered.
  Reflect.set(part, '_parse', meteredParse(part, traits, part._parse));
  return traits;
}

export function validateWithZod3(schema: StandardSchemaV1 & Part, input: unknown, meter: Meter): Verdict {
  instrument(schema, meter);
  starting = meter;
  try {
    return schema['~standard'].validate(input);
  } finally {
    starting = undefined;
  }
}
