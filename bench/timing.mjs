export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const rounded = (value, digits = 3) => Number(value.toPrecision(digits));
export const milliseconds = (times) => rounded(1000 * median(times));

/** The seconds that each call took, over about `seconds` in all. */
export function time(run, seconds) {
  const times = [];
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;) {
    const start = performance.now();
    run(times.length);
    times.push((performance.now() - start) / 1000);
  }
  return times;
}
