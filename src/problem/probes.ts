import type { Entry, Value } from './entry.ts';
import { newVariables } from './expression.ts';
import { existsInPlane, MODAL_FIELDS, REACTION_FIELDS, RUN_FIELDS } from './fields.ts';
import { localFields, type ExpectationInput, type ProbeInput, type Vocabulary } from './schema.ts';
import type { Expectation, ProbeSpec, Problem, StageSpec } from './types.ts';
import { readRange, readRanges } from './where.ts';

type Parts = Pick<Problem, 'bodies' | 'interactions' | 'stages'>;
type Common = Pick<ProbeSpec, 'place' | 'placeOf' | 'name' | 'field' | 'scale' | 'body'>;

function readLocal(entry: Entry<ProbeInput>, common: Common): ProbeSpec {
  const kind = entry.oneOf(['at', 'reduce', 'error']);
  if (kind === 'at') {
    entry.forbid(['where'], 'narrows "reduce" or "error", not "at"');
    return { ...common, kind, at: entry.get('at').point() };
  }
  const ranges = entry.get('where');
  const where = ranges.given ? { ranges: readRanges(ranges), place: ranges.place } : undefined;
  if (kind === 'reduce') return { ...common, kind, reduce: entry.get(kind).value ?? 'mean', where };
  return { ...common, kind, exact: entry.get(kind).expression([...entry.coordinates(), 't']), where };
}

function readReaction(entry: Entry<ProbeInput>, common: Common, { stages, interactions }: Parts): ProbeSpec {
  const about = entry.get('about').given ? entry.get('about').point() : ([0, 0, 0] as const);
  const discharge = common.field === 'discharge';
  if (discharge) entry.forbid(['interaction'], 'has no discharge', 'Name a "condition" that drains.');
  if (entry.oneOf(['condition', 'interaction']) === 'interaction') {
    return {
      ...common,
      kind: 'reaction',
      interaction: entry.get('interaction').pick('interaction', interactions).name,
      about,
    };
  }
  const conditions = stages.flatMap((stage) => stage.conditions);
  const { name } = entry.get('condition').pick('condition', conditions);
  const drains = conditions.filter((condition) => condition.name === name).map(({ quantity }) => 'drains' in quantity);
  if (!drains.includes(discharge)) {
    const remedy = discharge ? 'Name a "pore-pressure" or "flux" condition.' : 'Use the field "discharge".';
    entry.get('condition').fail(`"${name}" ${discharge ? 'drains nothing' : 'exerts no force'}`, remedy);
  }
  return { ...common, kind: 'reaction', condition: name, about };
}

export function readProbe(name: string, entry: Entry<ProbeInput>, parts: Parts, vocabulary: Vocabulary): ProbeSpec {
  const kinds = vocabulary.stages;
  const field = entry.get('field').value;
  if (entry.context.dimension === 2 && !existsInPlane(field)) {
    entry.get('field').fail(`${field} does not exist in a plane model`, 'Its axes are x and y, and it turns about z.');
  }
  const sources = Object.keys(kinds).filter((type) => kinds[type].results?.includes(field));
  if (sources.length > 0 && !parts.stages.some(({ type }) => sources.includes(type)))
    entry.note(`the probe stays empty, because no stage has ${sources.map((type) => `"type: ${type}"`).join(' or ')}`);
  if (['stage', 'step', 'time'].includes(name)) entry.note(`probes.csv will have two columns named "${name}"`);
  const [local, reaction] = [localFields(vocabulary).includes(field), REACTION_FIELDS.includes(field)];
  const misfit = `does not apply to the field ${field}`;
  if (!local) entry.forbid(['at', 'reduce', 'error', 'where'], misfit);
  if (!reaction) entry.forbid(['condition', 'interaction'], misfit);
  if (!field.startsWith('moment.')) entry.forbid(['about'], misfit);
  if (reaction || RUN_FIELDS.includes(field) || sources.length > 0) entry.forbid(['body'], misfit);
  const modes = parts.stages.map(({ type, regime }) => (sources.includes(type) && regime.linearised?.modes) || 0);
  if (!MODAL_FIELDS.includes(field)) entry.forbid(['mode'], misfit);
  const mode = entry.get('mode').given ? entry.get('mode').count(Infinity) : undefined;
  if (mode && modes.some(Boolean) && mode > Math.max(...modes))
    entry.get('mode').fail(`no stage finds ${mode} modes`, `Give a ${sources[0]} stage "modes: ${mode}".`);
  const body = entry.get('body').given ? entry.get('body').pick('body', parts.bodies).name : undefined;
  const common = { ...entry.located(), name, field, scale: entry.get('scale').number(1), body };
  if (local) return readLocal(entry, common);
  return reaction ? readReaction(entry, common, parts) : { ...common, kind: 'total', mode };
}

function readTime(entry: Entry<ExpectationInput>, stage: StageSpec): Expectation['time'] {
  const time = entry.get('time');
  if (!time.given) return undefined;
  const [from, to] = readRange(time);
  if (from < 0 || to > stage.duration * (1 + 1e-12)) {
    time.fail(
      `it lies outside the stage "${stage.name}"`,
      `Give a time from 0 to ${stage.duration}, or another "stage".`,
    );
  }
  const isRange = Array.isArray(time.value);
  if (isRange && !entry.get('take').given)
    time.fail('a range of times needs "take"', 'Add "take: min" or "take: max".');
  if (!isRange) entry.forbid(['take'], 'needs a range of times', 'Write "time: [from, to]", or remove one of them.');
  return isRange ? [from, to] : to;
}

function readTolerance(entry: Entry<Value | undefined>): { within: number; relative: boolean } {
  const text = String(entry.value ?? entry.fail('the tolerance is missing', 'Add one, as in "within: 1%".')).trim();
  if (!text.endsWith('%')) return { within: entry.between(0, Infinity), relative: false };
  const percent = entry.context.scope.compile(text.slice(0, -1), [], entry.place).at(newVariables());
  return percent >= 0 ? { within: percent / 100, relative: true } : entry.fail('it is negative', 'Remove the sign.');
}

export function readExpectation(entry: Entry<ExpectationInput>, probes: ProbeSpec[], stages: StageSpec[]): Expectation {
  const stage = entry.get('stage').given ? entry.get('stage').pick('stage', stages) : undefined;
  const common = {
    ...entry.located(),
    probe: entry.get('probe').pick('probe', probes).name,
    stage: stage?.name,
    time: readTime(entry, stage ?? stages[stages.length - 1]),
    take: entry.get('take').value,
  };
  const kind = entry.oneOf(['value', 'below', 'above']);
  const value = entry.get(kind).number();
  if (kind !== 'value') {
    entry.forbid(['within'], `belongs with "value", not with "${kind}"`);
    return { ...common, kind, limit: value };
  }
  const tolerance = readTolerance(entry.get('within'));
  if (tolerance.relative && value === 0)
    entry.get('within').fail('a percentage of zero is zero', 'Give an absolute tolerance.');
  return { ...common, kind, value, ...tolerance };
}
