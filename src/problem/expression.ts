import { InputError, type Place } from '../errors.ts';
import { quote } from '../formats/text.ts';
import { FUNCTIONS, OPERATORS, type Operation } from './operations.ts';
import { suggest } from './suggest.ts';
import { NAME, parse } from './syntax.ts';
import type { Expression, Variables } from './types.ts';

export type VariableName = keyof Variables;

export function newVariables(): Variables {
  return { x: 0, y: 0, z: 0, t: 0, nx: 0, ny: 0, nz: 0, ep: 0 };
}

export function constant(value: number, place: Place = {}): Expression {
  return { at: () => value, slope: () => 0, uses: new Set(), place };
}

/** A compiled piece of an expression. It is valid once the parameters that it `needs` hold their values. */
interface Subexpression {
  value(variables: Variables): number;
  slope(variables: Variables, name: VariableName): number;
  parts?: { symbol: string; operation: Operation; operands: Subexpression[] };
  uses: ReadonlySet<VariableName>;
  /** Each one after those that it needs itself. */
  needs: ReadonlySet<Parameter>;
}

/** A parameter that varies. It is evaluated once per call, however often it is used. */
interface Parameter {
  term: Subexpression;
  value: number;
  slope: number;
}

const READERS: Record<VariableName, Subexpression['value']> = {
  x: (v) => v.x,
  y: (v) => v.y,
  z: (v) => v.z,
  t: (v) => v.t,
  nx: (v) => v.nx,
  ny: (v) => v.ny,
  nz: (v) => v.nz,
  ep: (v) => v.ep,
};

const isVariable = (name: string): name is VariableName => Object.hasOwn(READERS, name);
const literal = (value: number): Subexpression => ({
  value: () => value,
  slope: () => 0,
  uses: new Set(),
  needs: new Set(),
});

function variable(name: VariableName): Subexpression {
  return { value: READERS[name], slope: (_, by) => Number(by === name), uses: new Set([name]), needs: new Set() };
}

function union<T>(a: ReadonlySet<T>, b: ReadonlySet<T>): ReadonlySet<T> {
  return a === b || b.size === 0 ? a : a.size === 0 ? b : new Set([...a, ...b]);
}

/** Arithmetic is written out, because a call through `operation` costs more than a sum. */
function compose(operation: Operation, a: Subexpression['value'], b: Subexpression['value']): Subexpression['value'] {
  if (operation === OPERATORS['+']) return (v) => a(v) + b(v);
  if (operation === OPERATORS['-']) return (v) => a(v) - b(v);
  if (operation === OPERATORS['*']) return (v) => a(v) * b(v);
  if (operation === OPERATORS['/']) return (v) => a(v) / b(v);
  const { value } = operation;
  return (v) => value(a(v), b(v));
}

function apply(
  symbol: string,
  operation: Operation,
  left: Subexpression,
  right: Subexpression = literal(0),
): Subexpression {
  const [a, b, { value }] = [left.value, right.value, operation];
  const uses = union(left.uses, right.uses);
  if (uses.size === 0) return literal(value(a(newVariables()), b(newVariables())));
  return {
    value: compose(operation, a, b),
    slope: (v, name) => (uses.has(name) ? operation.slope(a(v), b(v), left.slope(v, name), right.slope(v, name)) : 0),
    parts: { symbol, operation, operands: [left, right] },
    uses,
    needs: union(left.needs, right.needs),
  };
}

/** An expression that may hold recorded histories. */
export interface Formula extends Expression {
  /** Throws `InputError` if it would read past the end of a record at this time. */
  checkRecords(time: number): void;
}

function formula(term: Subexpression, text: string, place: Place, pieces = new Map<Subexpression, Formula>()): Formula {
  const { parts } = term;
  const pieceOf = (part: Subexpression): Formula => {
    const piece = pieces.get(part) ?? formula(part, text, place, pieces);
    pieces.set(part, piece);
    return piece;
  };
  const parameters = [...term.needs];
  const evaluate = (variables: Variables): number => {
    for (const parameter of parameters) parameter.value = parameter.term.value(variables);
    return term.value(variables);
  };
  const refuse = (variables: Variables): never => {
    const at = [...term.uses].map((name) => `${name} = ${variables[name]}`).join(', ');
    throw new InputError(
      `${quote(text)} is not a finite number${at && ` at ${at}`}`,
      'Look for a division by zero, an overflow, or a root, power or logarithm of a negative number.',
      place,
    );
  };
  const at = (variables: Variables): number => {
    const value = evaluate(variables);
    return Number.isFinite(value) ? value : refuse(variables);
  };
  if (term.uses.size === 0) return { ...constant(at(newVariables()), place), checkRecords: () => undefined };
  return {
    at,
    slope(variables, name) {
      for (const parameter of parameters) {
        parameter.value = parameter.term.value(variables);
        parameter.slope = parameter.term.slope(variables, name);
      }
      return term.slope(variables, name);
    },
    parts: parts && (() => ({ ...parts, operands: parts.operands.map(pieceOf) })),
    // Positions are not known yet, so a time that depends on one is left to be checked where it is used.
    checkRecords: (t) => void evaluate({ x: NaN, y: NaN, z: NaN, t, nx: NaN, ny: NaN, nz: NaN, ep: NaN }),
    uses: term.uses,
    place,
  };
}

/** The parameters and records that expressions may name. */
export class Scope {
  private readonly parameters = new Map<string, Subexpression>();
  private readonly records = new Map<string, () => Operation>();

  /** `load` is called when the record is first used, so that its scale may be a parameter. */
  addRecord(name: string, load: () => Operation, place: Place): void {
    this.checkName(name, place);
    if (FUNCTIONS.has(name)) throw new InputError(`"${name}" is a function`, 'Give the record another name.', place);
    this.records.set(name, load);
  }

  addParameter(name: string, source: string | number, place: Place): void {
    this.checkName(name, place);
    const term = this.term(source, place);
    if (term.uses.size === 0) {
      this.parameters.set(name, literal(formula(term, String(source), place).at(newVariables())));
      return;
    }
    const held: Parameter = { term, value: 0, slope: 0 };
    const needs = new Set([...term.needs, held]);
    this.parameters.set(name, { ...term, value: () => held.value, slope: () => held.slope, needs });
  }

  compile(source: string | number, allowed: readonly VariableName[], place: Place = {}): Formula {
    const term = this.term(source, place);
    const stray = [...term.uses].find((name) => !allowed.includes(name));
    if (stray) {
      const remedy = allowed.length > 0 ? `Here it may use only ${allowed.join(', ')}.` : 'Here it must be a constant.';
      throw new InputError(`${quote(String(source))} depends on ${stray}, which has no meaning here`, remedy, place);
    }
    return formula(term, String(source), place);
  }

  private checkName(name: string, place: Place): void {
    if (!NAME.test(name)) {
      const remedy = 'Use letters, digits and underscores, and start with a letter.';
      throw new InputError(`${quote(name)} cannot be used as a name in an expression`, remedy, place);
    }
    if (isVariable(name) || name === 'pi' || this.records.has(name)) {
      throw new InputError(`"${name}" already has a meaning in expressions`, 'Choose another name.', place);
    }
  }

  private term(source: string | number, place: Place): Subexpression {
    if (typeof source === 'number') return literal(source);
    return parse<Subexpression>(
      source,
      {
        number: literal,
        name: (name) => this.named(name, place),
        call: (name, values) => this.call(name, values, place),
        operator: (symbol, left, right) => apply(symbol, OPERATORS[symbol], left, right),
      },
      place,
    );
  }

  private named(name: string, place: Place): Subexpression {
    const parameter = this.parameters.get(name);
    if (parameter) return parameter;
    if (isVariable(name)) return variable(name);
    if (this.records.has(name)) return this.call(name, [variable('t')], place);
    if (name.toLowerCase() === 'pi') return literal(Math.PI);
    const known = [...this.parameters.keys(), ...this.records.keys(), ...Object.keys(READERS), 'pi'];
    const remedy = `${suggest(name, known)} Or define it under "parameters", above any parameter that uses it.`;
    throw new InputError(`the name ${quote(name)} is not defined`, remedy, place);
  }

  private call(name: string, values: Subexpression[], place: Place): Subexpression {
    const record = this.records.get(name);
    const operation = record ? { ...record(), takes: 1 } : FUNCTIONS.get(name.toLowerCase());
    if (!operation) {
      const remedy = suggest(name, [...FUNCTIONS.keys(), ...this.records.keys()]);
      throw new InputError(`there is no function ${quote(name)}`, remedy, place);
    }
    const { takes } = operation;
    if (takes === 'many' ? values.length < 2 : values.length !== takes) {
      const count = takes === 'many' ? 'two or more values' : takes === 1 ? 'one value' : 'two values';
      throw new InputError(`${name} is given ${values.length} values`, `Give it ${count}.`, place);
    }
    const symbol = record ? '' : name.toLowerCase();
    return takes === 1 ? apply(symbol, operation, values[0]) : values.reduce((a, b) => apply(symbol, operation, a, b));
  }
}
