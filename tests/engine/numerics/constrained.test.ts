import { expect, test } from 'vitest';
import { solveQuadratic } from '../../../src/engine/numerics/constrained-quadratic.js';
import { normalSource, uniformSource } from '../../../src/engine/numerics/random.js';
import { scipy } from '../truth/scipy.js';

const list = (length, make) => Array.from({ length }, (_, i) => make(i));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** Chains of ties, some repeated or at odds with the bounds, on data that may want every term at 0. */
function randomProblem(seed) {
  const [random, normal] = [uniformSource(seed), normalSource(-seed)];
  const pick = (count) => Math.floor(count * random());
  const n = 3 + pick(8);
  const likeness = [0, 3, 100][pick(3)];
  const design = list(n + 6, normal).map((common) => list(n, () => normal() + likeness * common));
  const truth = list(n, () => normal() + [1, 0, -3][seed % 3]);
  const target = design.map((row) => dot(row, truth) + 0.3 * normal());
  const lower = list(n, () => (random() < 0.12 ? random() : 0));
  const upper = lower.map((low) => (random() < 0.2 ? low + pick(2) * random() : Infinity));
  const [rows, equalities] = [[], []];
  for (let tie = 1 + pick(4); tie > 0; tie--) {
    const subject = 1 + pick(n - 1);
    const [first, ratio, isFixed] = [pick(subject), 10 ** (3 * random() - 2), random() < 0.5];
    const over = (r) => list(n, (j) => (j === subject ? 1 : j >= first && j < subject ? -r : 0));
    const own = isFixed ? [over(ratio)] : [over(ratio), over(2 * ratio).map((c) => -c)];
    for (const row of random() < 0.2 ? [...own, ...own] : own) {
      rows.push(row);
      equalities.push(isFixed);
    }
  }
  return { design, target, lower, upper, rows, equalities };
}

/** In variables and constraints whose units span `decades`. */
function solve({ design, target, lower, upper, rows, equalities }, decades, seed) {
  const random = uniformSource(seed);
  const unit = () => 10 ** (decades * (random() - 0.5));
  const units = lower.map(unit);
  const columns = units.map((size, j) => design.map((row) => row[j] * size));
  const scaled = (values) => Float64Array.from(values, (value, j) => value / units[j]);
  const constraints = rows.map((row, i) => {
    const size = unit();
    const terms = row.flatMap((c, j) => (c ? [[j, c * units[j] * size]] : []));
    return { terms, offset: 0, isEquality: equalities[i] };
  });
  const { x, isFeasible } = solveQuadratic(
    Float64Array.from(columns.flatMap((a) => columns.map((b) => dot(a, b)))),
    Float64Array.from(columns, (column) => dot(column, target)),
    { lower: scaled(lower), upper: scaled(upper), constraints },
    scaled(lower),
  );
  return isFeasible ? x.map((value, j) => value * units[j]) : null;
}

test('random tied problems have the minimum that SciPy finds, in any units', () => {
  const problems = list(300, (i) => randomProblem(i + 1));
  const minima = scipy('quadratic', problems);
  expect(minima.filter((chi2) => chi2 === null).length).toBeGreaterThan(10);
  problems.forEach((problem, i) => {
    for (const decades of [0, 30]) {
      const [x, label] = [solve(problem, decades, i), `problem ${i} over ${decades} decades`];
      expect.soft(x === null, label).toBe(minima[i] === null);
      if (!x || minima[i] === null) continue;
      const chi2 = problem.design.reduce(
        (s, row, k) => s + (dot(row, x) - problem.target[k]) ** 2,
        0,
      );
      expect.soft(chi2 / minima[i] - 1, label).toBeLessThan(1e-6);
      problem.rows.forEach((row, k) => {
        const miss = problem.equalities[k] ? Math.abs(dot(row, x)) : -dot(row, x);
        expect.soft(miss, label).toBeLessThan(1e-9 * (1 + Math.hypot(...x)));
      });
    }
  });
});
