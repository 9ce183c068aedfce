// What a schema costs depends on the schema as much as on the input: the three bytes of `{},` have it look for each of
// its keys, and a union that holds itself doubles its work at each level. So the work is counted. It is counted in
// steps and not in time, so that a slow function accepts what a fast one does.
import type { StandardSchemaV1 } from '@standard-schema/spec';

export type Verdict = ReturnType<StandardSchemaV1.Props['validate']>;

/** What each takes in time or in memory, where a plain check takes one. */
export const STEPS = {
  /** Handing one up to the next part then takes one. */
  issue: 4,
  /** It keeps the issues of all its options. */
  failedUnion: 100,
  /** It makes the output larger than the input. */
  defaultValue: 3,
  asyncCheck: 60,
  /** An item or a key that an asynchronous schema waits for. */
  awaitedChild: 15,
  /** The engine keeps an object of many keys as a hash table. */
  keyAmongMany: 30,
};

const MANY_KEYS = 1000;
const COMPARISONS_IN_A_STEP = 250;

/** Enough for a client to see what is wrong. */
export const MOST_ISSUES = 1000;

/** The issue that takes the place of what was skipped. */
export const TOO_MUCH = 'Too many issues to check the rest';

/** The key of the meter in a library's own state for one validation. Without one, a schema runs as it always did. */
export const METER = Symbol('meter');

export interface Metered {
  [METER]?: Meter;
}

/** Follows the checking of one request or message. */
export class Meter {
  readonly limit: number;
  /** Once it is, every further check fails at once, and the library's verdict means nothing. */
  isSpent = false;
  /** Whether something was skipped because there were enough issues. */
  hasStopped = false;
  private steps = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  /** Says whether there was enough left. */
  spend(steps: number): boolean {
    this.steps += steps;
    this.isSpent ||= this.steps > this.limit;
    return !this.isSpent;
  }

  refund(steps: number): void {
    this.steps -= steps;
  }
}

/** The number of items or keys in a value. */
export function sizeOf(value: unknown): number {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return 0;
  return (Array.isArray(value) ? value : Object.keys(value)).length;
}

/** The steps to go through all of a value's items or keys, if each takes `each`. */
export function stepsThrough(value: unknown, each: number): number {
  const size = sizeOf(value);
  return size * (size > MANY_KEYS && !Array.isArray(value) ? each + STEPS.keyAmongMany : each);
}

/** zod joins the two sides of an intersection by comparing each key with each. */
export const stepsToIntersect = (value: unknown): number =>
  Array.isArray(value) ? value.length : sizeOf(value) ** 2 / COMPARISONS_IN_A_STEP;
