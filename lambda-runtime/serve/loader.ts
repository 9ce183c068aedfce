// Loads lazy groups, each when its routes or listeners could change an answer.
import { leftOut } from '../contract/features';
import type { Outline } from '../contract/manifest';
import { toSegments } from '../contract/route-path';
import { logError } from '../message/log';
import type { RouterRequest } from '../message/router-request';
import { methodsFor, type Routing } from '../routing/match';
import { readingsOf, startsWith } from '../routing/prefix';
import { type Entry, isLazy, type LazyGroup } from './contents';
import { Declarations } from './declarations';
import type { Init } from './start-up';

/** Groups that import each other would otherwise never end. */
const DEEPEST_NESTING = 20;

interface Pending {
  /** Its place among the lazy groups of each one around it, such as `2/0/`. The same at synth and in Lambda. */
  readonly id: string;
  /** The `onInit` functions of the lazy groups around it. */
  readonly inits: readonly Init[];
  attempt?: Promise<void>;
}

class Loader {
  /** For each listener that a lazy group brought, that group's ID. */
  readonly origins = new Map<Entry, string>();
  private readonly declared: Declarations;
  /** Without one, as in a unit test, groups are loaded until it is known that no other matters. */
  outline: Outline | undefined;
  private readonly pending = new WeakMap<LazyGroup, Pending>();
  /** How many of the router's own lazy groups have an ID. */
  private outermost = 0;

  constructor(declared: Declarations) {
    this.declared = declared;
  }

  loadAll(): Promise<undefined> {
    return this.loadEach(() => true);
  }

  /** With provisioned concurrency nobody waits for the start. A group that fails is tried again by its first event. */
  prepare(outline: Outline): Promise<void> | undefined {
    this.outline = outline;
    const start = process.env.AWS_LAMBDA_INITIALIZATION_TYPE ?? 'on-demand';
    return start === 'on-demand' ? undefined : this.tryEach();
  }

  /** Tries each group once, so that one which fails does not leave the rest to their first events. */
  private async tryEach(): Promise<void> {
    const tried = new Set<LazyGroup>();
    const isUntried = (group: LazyGroup) => !tried.has(group);
    for (let next = this.nextToLoad(isUntried); next; next = this.nextToLoad(isUntried)) {
      tried.add(next);
      await this.loadEach((group) => group === next).catch((error) => logError(error, { event: 'start' }));
    }
  }

  /** Loads the groups that have a say in a path. Gives a promise only if there are any. */
  loadForPath(routing: Routing, request: RouterRequest): Promise<undefined> | undefined {
    const { lazyGroups, options } = this.declared;
    if (this.hasNoRouteFor(methodsFor(routing, request.method))) return undefined;
    // A user's resolver may match any path with any route.
    if (options.pathResolver) return this.loadAll();
    if (this.hasExactRoute(request)) return undefined;
    const readings = readingsOf(request);
    const isAbove = ({ prefix }: LazyGroup) => readings.some((parts) => startsWith(parts, toSegments(prefix)));
    return lazyGroups.some(isAbove) ? this.loadEach(isAbove) : undefined;
  }

  /** Whether some route uses one of these methods, which decides between 404 and 403. */
  async usesAnyOf(methods: readonly string[]): Promise<boolean> {
    const isUsed = () => this.declared.routes.usesAnyOf(methods);
    if (this.outline) return isUsed() || methods.some((method) => this.outline?.methods.includes(method));
    await this.loadEach(() => !isUsed());
    return isUsed();
  }

  /** Loads the group that has the first of these topics' listeners, by their keys. */
  async loadForTopics(keys: readonly string[]): Promise<void> {
    const has = (key: string) => this.declared.listeners.has(key);
    const ids = new Map(this.outline?.listeners);
    const best = keys.find((key) => has(key) || ids.has(key) || !this.outline);
    if (best === undefined) return;
    await this.loadEach((group) => !has(best) && (ids.get(best) ?? '').startsWith(this.stateOf(group).id));
    // There is no outline, or the function declares other groups than the synth saw.
    await this.loadEach(() => !has(best));
  }

  private hasNoRouteFor(methods: readonly string[]): boolean {
    return (
      this.outline !== undefined &&
      !methods.some((method) => this.outline?.methods.includes(method)) &&
      !this.declared.routes.usesAnyOf(methods)
    );
  }

  /** No route can beat one that has the request's verb and only literals. */
  private hasExactRoute({ method, sent, parts }: RouterRequest): boolean {
    const route = parts === sent ? this.declared.routes.find([method], parts) : undefined;
    return route !== undefined && !route.path.includes('{');
  }

  /** One at a time, since a group may bring more, or make the rest unwanted. */
  private async loadEach(isWanted: (group: LazyGroup) => boolean): Promise<undefined> {
    for (let group = this.nextToLoad(isWanted); group; group = this.nextToLoad(isWanted)) {
      const state = this.stateOf(group);
      // Overlapping events share an attempt, and a later event makes a new one.
      state.attempt ??= this.load(group, state).finally(() => {
        state.attempt = undefined;
      });
      await state.attempt;
    }
  }

  private nextToLoad(isWanted: (group: LazyGroup) => boolean): LazyGroup | undefined {
    // IDs go by the order declared, so every group gets its own before one is picked.
    for (const group of this.declared.lazyGroups) this.stateOf(group);
    return this.declared.lazyGroups.find(isWanted);
  }

  private stateOf(group: LazyGroup): Pending {
    const state = this.pending.get(group) ?? { id: `${this.outermost++}/`, inits: [] };
    this.pending.set(group, state);
    return state;
  }

  private async load(group: LazyGroup, { id, inits: outerInits }: Pending): Promise<void> {
    try {
      if (id.split('/').length > DEEPEST_NESTING)
        throw new Error('Lazy groups import each other in a circle; remove one');
      const contents = await group.load();
      const inits = [...outerInits, ...contents.inits];
      const entries: Entry[] = contents.entries.map((entry) => ({ ...entry, inits }));
      entries.filter(isLazy).forEach((inner, index) => this.pending.set(inner, { id: `${id}${index}/`, inits }));
      this.replace(group, entries);
      for (const entry of entries) this.origins.set(entry, id);
    } catch (cause) {
      throw new Error(`Group ${group.prefix} could not be loaded`, { cause });
    }
  }

  /** Declares all anew, so that the order is that of an eager app, and a group that is refused leaves nothing behind. */
  private replace(group: LazyGroup, loaded: readonly Entry[]): void {
    const fresh = new Declarations(this.declared.options);
    for (const entry of this.declared.entries.flatMap((each) => (each === group ? loaded : each))) fresh.add(entry);
    const { entries, routes, listeners, lazyGroups } = fresh;
    Object.assign(this.declared, { entries, routes, listeners, lazyGroups });
  }
}

const loaders = new WeakMap<Declarations, Loader>();

const newLoader = process.env.MONOLITH_API_WITHOUT_LAZY_GROUPS
  ? leftOut('lazyGroups')
  : (declared: Declarations) => new Loader(declared);

/** A router's loader, while it has groups to load. */
export function loaderOf(declared: Declarations): Loader | undefined {
  if (declared.lazyGroups.length === 0) return undefined;
  const loader = loaders.get(declared) ?? newLoader(declared);
  loaders.set(declared, loader);
  return loader;
}
