/** The sample at this fraction of the sorted list. */
export const quantile = (samples: readonly number[], fraction: number) =>
  samples.toSorted((a, b) => a - b)[Math.round((samples.length - 1) * fraction)] ?? NaN;

export const median = (samples: readonly number[]) => quantile(samples, 0.5);

/**
 * The median of the ratios of samples from the same round. A shared host switches between two speeds, and a ratio of two
 * medians jumps whenever one of them lands on the other speed.
 */
export const pairedRatio = (samples: readonly number[], base: readonly number[]) =>
  median(samples.map((sample, round) => sample / (base[round] ?? NaN)));

/** Visits every subject once a round, each round starting one further on, so that drift falls on all alike. */
export function* interleave<T>(subjects: readonly T[], rounds: number): Generator<T> {
  for (let round = 0; round < rounds; round++) {
    const start = round % subjects.length;
    yield* subjects.slice(start);
    yield* subjects.slice(0, start);
  }
}
