import type { Matcher, Route } from './route';

/** Literal beats variable beats greedy. The tree grows where requests go, so a cold start pays for one branch. */
export class PathTree implements Matcher {
  /** Where the next part starts, in the shapes of the routes at or below this node. */
  private readonly offset: number;
  /** Routes that have yet to be placed here or handed to a child. */
  private unsorted: Route[] | undefined;
  /** One for each verb: so few that searching is quicker than a lookup by name. */
  private routes: readonly Route[] = [];
  private literals: Map<string, PathTree> | undefined;
  private variable: PathTree | undefined;
  private greedy: PathTree | undefined;

  constructor(offset = 1) {
    this.offset = offset;
  }

  add(route: Route): void {
    this.unsorted ??= [];
    this.unsorted.push(route);
  }

  find(methods: readonly string[], parts: readonly string[], index = 0): Route | undefined {
    if (this.unsorted) this.sort(this.unsorted);
    const part = parts[index];
    if (part === undefined) return this.routeFor(methods);
    const variable = part === '' ? undefined : this.variable;
    return (
      this.literals?.get(part)?.find(methods, parts, index + 1) ??
      variable?.find(methods, parts, index + 1) ??
      this.greedy?.find(methods, parts, parts.length)
    );
  }

  private routeFor(methods: readonly string[]): Route | undefined {
    for (const method of methods) {
      for (const route of this.routes) if (route.method === method) return route;
    }
    return undefined;
  }

  private sort(unsorted: readonly Route[]): void {
    for (const route of unsorted) {
      const end = route.shape.indexOf('/', this.offset);
      // A `push` would leave room for sixteen more.
      if (end < 0) this.routes = this.routes.concat(route);
      else this.childFor(route.shape.slice(this.offset, end), end + 1).add(route);
    }
    this.unsorted = undefined;
  }

  private childFor(part: string, offset: number): PathTree {
    if (part === '{}') {
      this.variable ??= new PathTree(offset);
      return this.variable;
    }
    if (part === '{+}') {
      this.greedy ??= new PathTree(offset);
      return this.greedy;
    }
    this.literals ??= new Map();
    const child = this.literals.get(part) ?? new PathTree(offset);
    this.literals.set(part, child);
    return child;
  }
}
