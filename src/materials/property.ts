import { InputError } from '../errors.ts';
import { once, traced } from '../kernel/cache.ts';
import { withSlopes } from '../kernel/derivative.ts';
import { SYMBOLS } from '../kernel/formula.ts';
import { call } from '../kernel/loops.ts';
import { max, ZERO, type Scalar } from '../kernel/scalar.ts';
import type { Operation } from '../problem/operations.ts';
import type { Expression, MaterialSpec, Variables } from '../problem/types.ts';
import type { MaterialPoint, Profile } from './material.ts';

/** The values that a property may take, and what to tell a user who gives another. */
export interface Range {
  accepts(value: number): boolean;
  /** Completes "it must be …". */
  wanted: string;
  remedy: string;
}

export const ANY: Range = { accepts: Number.isFinite, wanted: 'finite', remedy: 'Give a finite number.' };
export const POSITIVE: Range = { accepts: (value) => value > 0, wanted: 'positive', remedy: 'Give a value above 0.' };
export const NOT_NEGATIVE: Range = {
  accepts: (value) => value >= 0,
  wanted: 'zero or positive',
  remedy: 'Give a value of 0 or more.',
};

/** Where properties that do not depend on position are evaluated. */
export const ORIGIN: Readonly<Variables> = { x: 0, y: 0, z: 0, t: 0, nx: 0, ny: 0, nz: 0, ep: 0 };

/** A number as a message shows it, without the noise of its last digits. */
export const show = (value: number): string => String(Number(value.toPrecision(10)));

/** The error for a key of a material, with the position if the fault depends on it. */
export function refusal(spec: MaterialSpec, key: string, reason: string, remedy: string, at?: Variables): InputError {
  const position = at ? ` at (${show(at.x)}, ${show(at.y)}, ${show(at.z)})` : '';
  return new InputError(`in material "${spec.name}"${position}, ${reason}`, remedy, spec.placeOf(key));
}

/** The entry of a table that a key of a material names. */
export function choiceOf<T>(spec: MaterialSpec, key: string, table: Record<string, T>, fallback: string): T {
  const name = spec.choices.get(key) ?? fallback;
  if (Object.hasOwn(table, name)) return table[name];
  throw refusal(spec, key, `${key} cannot be "${name}"`, `Use one of ${Object.keys(table).join(', ')}.`);
}

/** A function that a kernel leaves to JavaScript. */
export function hosted({ value, slope }: Operation, operands: Scalar[]): Scalar {
  const [result, ...slopes] = call(([a, b]) => [value(a, b), slope(a, b, 1, 0), slope(a, b, 0, 1)], operands, 3);
  return withSlopes(
    result,
    operands.map((operand, i) => [operand, slopes[i]]),
  );
}

const profileOf = (piece: Expression): Profile =>
  traced(piece, 'profile', () => ({ varies: piece.uses.size > 0, at: piece.at }));

/** A user's formula, as part of a kernel. What does not depend on plastic strain is worked out once for each site. */
function traceOf(whole: Expression, point: MaterialPoint, plasticStrain: Scalar): Scalar {
  const known = new Map<Expression, Scalar>();
  const trace = (piece: Expression): Scalar => once(known, piece, () => traceAnew(piece));
  const traceAnew = (piece: Expression): Scalar => {
    if (!piece.uses.has('ep')) return point.read(profileOf(piece));
    if (!piece.parts) return plasticStrain;
    const { symbol, operation, operands } = piece.parts();
    const [a, b] = operands.map(trace);
    return SYMBOLS[symbol]?.(a, b) ?? hosted(operation, [a, b]);
  };
  return trace(whole);
}

/** One number of a material. A constant is evaluated and checked once; any other, wherever it is used. */
export class Property implements Profile {
  /** Whether it depends on position. */
  readonly varies: boolean;
  /** Whether it depends on plastic strain. */
  readonly evolves: boolean;
  /** Its value before any plastic strain, or NaN if that depends on position. */
  readonly uniform: number;
  /** Undefined for a constant. */
  private readonly expression: Expression | undefined;

  /** Without a fallback, the key is required. */
  constructor(
    private readonly spec: MaterialSpec,
    private readonly key: string,
    private readonly range: Range,
    fallback?: number,
  ) {
    const expression = spec.numbers.get(key);
    this.varies = (['x', 'y', 'z'] as const).some((axis) => expression?.uses.has(axis));
    this.evolves = expression?.uses.has('ep') ?? false;
    this.expression = this.varies || this.evolves ? expression : undefined;
    if (expression) this.uniform = this.varies ? NaN : this.checked(expression.at(ORIGIN), ORIGIN);
    else if (fallback !== undefined) this.uniform = fallback;
    else throw refusal(spec, key, `the model ${spec.model} needs ${key}`, `Add ${key} to the material.`);
  }

  at(variables: Variables): number {
    return this.expression ? this.checked(this.expression.at(variables), variables) : this.uniform;
  }

  /** Once it evolves it is never below zero, and never refused: an iteration may try a plastic strain beyond its range. */
  on(point: MaterialPoint, plasticStrain = ZERO): Scalar {
    const first = point.read(this);
    return this.evolves && this.expression ? max(traceOf(this.expression, point, plasticStrain), 0) : first;
  }

  private checked(value: number, variables: Variables): number {
    if (this.range.accepts(value)) return value;
    const reason = `${this.key} is ${show(value)}, but it must be ${this.range.wanted}`;
    throw refusal(this.spec, this.key, reason, this.range.remedy, this.varies ? variables : undefined);
  }
}
