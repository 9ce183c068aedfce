import type { FeatureName } from './contract/features';
import { hasSchemas } from './routing/route-options';
import type { Declarations } from './serve/declarations';

/** The parts of the router that declarations need, whose lazy groups have been loaded. */
export function featuresOf(declared: Declarations): FeatureName[] {
  const { options, listeners } = declared;
  const routes = declared.routes.all();
  const needs: Record<Exclude<FeatureName, 'lazyGroups'>, unknown> = {
    authorizer: declared.authorizer,
    validation:
      routes.some((route) => hasSchemas(route.options)) ||
      [...listeners.values()].some((listener) => listener.kind === 'queue' && listener.body),
    events: listeners.size > 0,
    middleware: declared.layers.length > 0 || routes.some(({ layers }) => layers?.length),
    hooks: options.requestMiddleware ?? options.responseMiddleware ?? options.errorMiddleware,
    groups: declared.hasGroups,
    mounts: routes.some(({ mounted }) => mounted),
    resolver: options.pathResolver,
    streams: routes.some((route) => route.options.stream),
  };
  return Object.entries(needs).flatMap(([name, isNeeded]) => (isNeeded ? (name as FeatureName) : []));
}
