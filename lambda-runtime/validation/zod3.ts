// zod 3 collects every issue too. A schema that can forgive one, such as a union, gives its parts a list of their own.
// So whatever has many issues in its list has failed, and may skip the rest.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { METER, type Meter, type Metered, MOST_ISSUES, STEPS, stepsThrough, type Verdict } from './meter';

/** zod 3 is slower than the others at all that it does, and at refinements and transforms most. */
const SLOWNESS = 3;
const STEPS_OF_AN_EFFECT = 20;

const ABORTED = Object.freeze({ status: 'aborted' });
const CONTAINERS = ['ZodArray', 'ZodTuple', 'ZodRecord', 'ZodObject'];
const MAY_WAIT = ['ZodEffects', 'ZodPromise', 'ZodLazy'];

interface Input {
  readonly data: unknown;
  readonly parent: { readonly common: Metered & { readonly issues: unknown[]; async: boolean } };
}

interface Part {
  readonly _def: { readonly typeName: string; shape?(): object; getter?(): Part };
  _parse(input: Input): unknown;
}

interface Traits {
  readonly keys: number;
  /** Whether it, or anything in it, could be asynchronous. */
  readonly mayWait: boolean;
}

const counted = new WeakMap<Part, Traits>();
/** Set only while zod runs without waiting. */
let starting: { readonly root: object; readonly meter: Meter } | undefined;

export const isZod3 = (schema: unknown): schema is Part => typeof Object(schema)._parse === 'function';

/** An asynchronous container starts all its children at once, so they are paid for before. */
function stepsOf({ _def: { typeName } }: Part, { keys }: Traits, { data, parent }: Input): number {
  const usual = typeName === 'ZodEffects' ? STEPS_OF_AN_EFFECT : SLOWNESS;
  const isContainer = CONTAINERS.includes(typeName);
  if (!parent.common.async) return usual + (isContainer ? stepsThrough(data, 1) : 0);
  const children = isContainer ? Math.max(keys * STEPS.awaitedChild, stepsThrough(data, STEPS.awaitedChild)) : 0;
  return STEPS.asyncCheck + children;
}

function counting(part: Part, traits: Traits, parse: Part['_parse']): Part['_parse'] {
  function parseWithin(meter: Meter, input: Input): unknown {
    const { issues } = input.parent.common;
    const before = issues.length;
    if (before >= MOST_ISSUES || meter.isSpent || !meter.spend(stepsOf(part, traits, input))) return ABORTED;
    // `z.lazy` may make a new schema for each value.
    const inner = part._def.getter?.();
    if (inner) count(inner, meter);
    const result = inner ? inner._parse(input) : parse.call(part, input);
    meter.spend((issues.length - before) * SLOWNESS * STEPS.issue);
    return result;
  }

  return (input) => {
    const { common } = input.parent;
    if (starting?.root === part) common[METER] ??= starting.meter;
    const meter = common[METER];
    if (!meter) return parse.call(part, input);
    if (!common.async || traits.mayWait) return parseWithin(meter, input);
    // For one asynchronous refinement anywhere, zod would make a promise of every value.
    common.async = false;
    try {
      return parseWithin(meter, input);
    } finally {
      common.async = true;
    }
  };
}

function count(part: Part, meter: Meter): Traits {
  const known = counted.get(part);
  if (known) return known;
  // What a schema that holds itself finds meanwhile.
  counted.set(part, { keys: 0, mayWait: true });
  meter.spend(SLOWNESS * STEPS.newSchema);

  const fields: unknown[] = Object.values(part._def.shape?.() ?? {});
  const children = [...fields, ...Object.values(part._def).flat()].filter(isZod3).map((child) => count(child, meter));
  const mayWait = MAY_WAIT.includes(part._def.typeName) || children.some((child) => child.mayWait);
  const traits = { keys: fields.length, mayWait };
  counted.set(part, traits);
  part._parse = counting(part, traits, part._parse);
  return traits;
}

/** Stops after enough issues, or once the meter is spent. */
export function validateWithZod3(schema: StandardSchemaV1 & Part, input: unknown, meter: Meter): Verdict {
  count(schema, meter);
  starting = { root: schema, meter };
  try {
    return schema['~standard'].validate(input);
  } finally {
    starting = undefined;
  }
}
