import path from 'node:path';
import * as esbuild from 'esbuild';
import { packageOf } from '../packages/installed';
import type { Source } from '../source/options';
import { displayPath, SourceError } from '../source/source-error';
import { GENERATED_ENTRY } from './esbuild-options';
import type { Failure } from './job';

// These replace esbuild's own notes, which name options that users of the construct do not have.
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/^Could not resolve "[^.]/, 'Install it, or list it in bundling.externalModules if the runtime or a layer has it.'],
  [/^No loader is configured/, 'Name a loader for it in bundling.loader, or ship it with bundling.copyFiles.'],
  [/^Top-level await .* "cjs"/, 'Use BundleFormat.ESM, or move the work into api.onInit().'],
];

/** Puts esbuild's errors in the construct's terms. */
export function explainFailure(source: Source, { errors, summary }: Failure): SourceError {
  const messages = errors.map((message) => {
    const { text, location } = message;
    if (location?.file === GENERATED_ENTRY && text.startsWith('No matching export')) {
      return { ...message, text: 'It has no default export; end it with "export default api;"', location: null };
    }
    const owner = location && !message.pluginName && packageOf(absolute(source, location.file))?.name;
    const remedies = [
      owner && `Add "${owner}" to bundling.nodeModules, to ship it unbundled.`,
      REMEDIES.find(([fault]) => fault.test(text))?.[1],
    ].flatMap((remedy) => (remedy ? [{ text: remedy, location: null }] : []));
    return remedies.length > 0 ? { ...message, notes: remedies } : message;
  });
  const report = formatMessages(source, messages, 'error').join('\n\n') || summary;
  return new SourceError(`cannot bundle ${displayPath(source.entry)}\n\n${report}`);
}

export function formatMessages(source: Source, messages: esbuild.Message[], kind: 'error' | 'warning'): string[] {
  if (messages.length === 0) return [];
  const located = messages.map(({ location, ...message }) => ({
    ...message,
    location: location && { ...location, file: displayPath(absolute(source, location.file)) },
  }));
  return esbuild.formatMessagesSync(located, { kind, color: false }).map((text) => text.trimEnd());
}

const absolute = (source: Source, file: string): string => path.resolve(source.entry, '..', file);
