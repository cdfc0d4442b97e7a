// A parameter as a pack writes it: a bare value, or {value, bounds}. pack-ties.ts reads its `tied`.
import { quote, suggest } from '../errors.js';
import { isPackMap, type FailAt, type PackNode } from './pack-yaml.js';
import { clamp, fixed, type Parameter } from './parameter.js';

const PARAMETER_KEYS = ['value', 'bounds', 'tied'];
const NUMBER = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([%#]?)\s*$/i;

/** Whether a mapping describes one parameter, rather than naming the members of a group. */
export function describesParameter({ value }: PackNode): boolean {
  return isPackMap(value) && PARAMETER_KEYS.some((key) => value.has(key));
}

function shown({ value }: PackNode): string {
  return Array.isArray(value) ? 'a list' : isPackMap(value) ? 'a mapping' : quote(value);
}

function readValue(name: string, node: PackNode, fail: FailAt): number {
  if (typeof node.value === 'number') return node.value;
  const match = typeof node.value === 'string' ? NUMBER.exec(node.value) : null;
  if (match && !match[2]) return Number(match[1]);
  return fail(node.line, `${name} is ${shown(node)}; give a number, without a unit.`);
}

function readBound(node: PackNode, open: number, val: number | undefined, fail: FailAt): number {
  if (node.value === null) return open;
  if (typeof node.value === 'number' && !Number.isNaN(node.value)) return node.value;
  const match = typeof node.value === 'string' ? NUMBER.exec(node.value) : null;
  if (!match) return fail(node.line, `a bound is ${shown(node)}; give a number, null, N% or N#.`);
  const amount = Number(match[1]);
  if (!match[2]) return amount;
  if (val === undefined) {
    return fail(node.line, `the bound ${shown(node)} is relative to a value; give the value too.`);
  }
  return val + (match[2] === '%' ? (Math.abs(val) * amount) / 100 : amount);
}

export interface ParameterSource {
  readonly name: string;
  readonly node: PackNode | undefined;
  /** From the feature's or the group's `bounds`; the parameter's own win. */
  readonly bounds: PackNode | undefined;
  /** A strength, or a parameter that defaults to 0, may have bounds without a value. */
  readonly isStrength: boolean;
}

/** Undefined when the pack says nothing of the parameter. */
export function readParameter(source: ParameterSource, fail: FailAt): Parameter | undefined {
  const { name } = source;
  let { node, bounds } = source;
  if (isPackMap(node?.value)) {
    const fields = node.value;
    for (const [key, { line }] of fields) {
      if (PARAMETER_KEYS.includes(key)) continue;
      fail(line, `unknown key ${quote(key)} in ${name}; ${suggest(key, PARAMETER_KEYS)}`);
    }
    [node, bounds] = [fields.get('value'), fields.get('bounds') ?? bounds];
  }
  const val = node && readValue(name, node, fail);
  if (!bounds || bounds.value === null) return val === undefined ? undefined : fixed(val);
  if (!Array.isArray(bounds.value) || bounds.value.length !== 2) {
    return fail(bounds.line, `the bounds of ${name} are not a pair; write [lower, upper].`);
  }
  if (val === undefined && !source.isStrength) {
    return fail(bounds.line, `${name} has bounds but no value; give it one.`);
  }
  const min = readBound(bounds.value[0], -Infinity, val, fail);
  const max = readBound(bounds.value[1], Infinity, val, fail);
  return { val: val ?? clamp(0, min, max), min, max };
}
