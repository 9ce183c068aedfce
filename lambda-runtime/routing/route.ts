import type { Verb } from '../contract/manifest';
import { checkRoutePath, type Segment } from '../contract/route-path';
import type { RouterRequest } from '../message/router-request';
import type { AnyMiddleware } from './middleware';
import type { GroupOptions, RouteOptions } from './route-options';

export type Handler = (request: RouterRequest) => unknown;

/** A middleware, and the path prefix that it applies to. */
export interface Layer {
  readonly prefix: readonly Segment[];
  readonly middleware: AnyMiddleware;
}

export interface RouteDeclaration {
  readonly method: Verb | 'ANY';
  readonly path: string;
  readonly options: RouteOptions;
  readonly handler: Handler;
  /** The middleware of its groups, then its own. Absent means that of its options. */
  readonly layers?: readonly Layer[];
  /** The scopes of each group around it, innermost first, unless it has its own. */
  readonly groupScopes?: readonly (readonly string[])[];
  /** The `onInit` functions of the lazy groups that it is in. */
  readonly inits?: readonly (() => unknown)[];
  /** Whether the handler is a mounted app. */
  readonly mounted?: boolean;
}

/** A `{name}` or a `{name+}`, and which part of the path it is. */
export interface Variable {
  readonly name: string;
  readonly index: number;
  readonly isGreedy: boolean;
}

export interface Route extends RouteDeclaration {
  /** The path without variables' names, then a slash and the verb: `/books/{}/GET`. Unique in a router. */
  readonly shape: string;
  /** Parsed when the route first matches. */
  variables: readonly Variable[] | undefined;
}

/** Finds routes by path. */
export interface Matcher {
  add(route: Route): void;
  /** The best route for a path's decoded parts that has one of `methods`, which are in order of preference. */
  find(methods: readonly string[], parts: readonly string[]): Route | undefined;
}

/** The `middleware` option as layers. */
export const layersOf = ({ middleware }: GroupOptions): Layer[] | undefined =>
  middleware?.map((each) => ({ prefix: [], middleware: each as AnyMiddleware }));

/** So that another path can follow. The root becomes empty. */
export const withoutTrailingSlash = (path: string): string => (path.endsWith('/') ? path.slice(0, -1) : path);

/** Decoded parts as a path in which a slash inside a part is `%2F`. */
export const joinKeepingParts = (parts: readonly string[]): string =>
  '/' + parts.map((part) => part.replaceAll('/', '%2F')).join('/');

const VARIABLE_NAME = /{[\w-]+/g;

/** Runs for every route at every cold start, so it does no more than finding a duplicate needs. */
export function newRoute({
  method,
  path,
  options,
  handler,
  layers,
  groupScopes,
  inits,
  mounted,
}: RouteDeclaration): Route {
  checkRoutePath(path);
  const trimmed = withoutTrailingSlash(path);
  return {
    method,
    path: trimmed || '/',
    options,
    handler,
    layers: layers ?? layersOf(options),
    groupScopes,
    inits,
    mounted,
    shape: `${trimmed.replace(VARIABLE_NAME, '{')}/${method}`,
    variables: undefined,
  };
}
