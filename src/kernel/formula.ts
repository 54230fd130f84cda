import { parse, type Builder } from '../problem/syntax.ts';
import { traced } from './cache.ts';
import { abs, apply, max, min, power, scalar, type Scalar, type Value } from './scalar.ts';

/** The operators and functions of a formula, by the names that problem files give them. */
export const SYMBOLS: Record<string, (a: Scalar, b: Scalar) => Scalar> = {
  '+': (a, b) => a.plus(b),
  '-': (a, b) => a.minus(b),
  '*': (a, b) => a.times(b),
  '/': (a, b) => a.over(b),
  '^': power,
  '<': (a, b) => a.below(b),
  '>': (a, b) => a.above(b),
  '<=': (a, b) => apply('atMost', a, b),
  '>=': (a, b) => apply('atMost', b, a),
  '==': (a, b) => apply('equals', a, b),
  '!=': (a, b) => apply('equals', a, b).not(),
  abs,
  min,
  max,
  hypot: (a, b) => apply('sqrt', a.times(a).plus(b.times(b))),
  sqrt: (a) => apply('sqrt', a),
  exp: (a) => apply('exp', a),
  expm1: (a) => apply('expm1', a),
  log: (a) => apply('log', a),
  log1p: (a) => apply('log1p', a),
};

type Formula = (values: Value[]) => Scalar;

const BUILDER: Builder<Formula> = {
  number: (value) => () => scalar(value),
  name: (name) => (values) => scalar(values[Number(name.slice(1))]),
  call:
    (name, [a, b]) =>
    (values) =>
      SYMBOLS[name](a(values), b?.(values)),
  operator: (symbol, a, b) => (values) => SYMBOLS[symbol](a(values), b(values)),
};

/** A formula as it is written on paper: math`${G} / 2 * (${I1} - 3)`. */
export function math(parts: TemplateStringsArray, ...values: Value[]): Scalar {
  const text = (): string => parts.reduce((whole, part, i) => `${whole} _${i - 1} ${part}`);
  return traced(parts, '', () => parse(text(), BUILDER, {}))(values);
}
