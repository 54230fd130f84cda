import { traced } from '../../kernel/cache.ts';
import { Kernel, type Bound, type Columns, type Inputs, type Outputs } from '../../kernel/kernel.ts';
import { ONE, scalar, ZERO, type Scalar } from '../../kernel/scalar.ts';
import { Tensor } from '../../kernel/tensor.ts';
import {
  stateSize,
  type Material,
  type MaterialPoint,
  type Profile,
  type Response,
  type State,
} from '../../materials/material.ts';
import { ORIGIN } from '../../materials/property.ts';
import { gatherRows, indices, largestMagnitude } from '../../math/arrays.ts';
import { isWeakened } from '../../problem/regime.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { columnsOf, resetColumn, rowsWhere } from '../../spaces/table.ts';
import type { Step } from '../../terms/term.ts';

/** What the formulas of a body's material are traced with. */
export interface MaterialSite extends Inputs {
  law: Material;
  point: MaterialPoint;
  /** The columns that keep a response. The expansions are J − 1 of the volume, and as the material sees it. */
  keep(response: Response, expansion: Scalar, materialExpansion: Scalar): NonNullable<Outputs['kept']>;
}

const flat = ({ state: parts }: Material, state: State): Scalar[] => Object.keys(parts).flatMap((name) => state[name]);

/** A kernel that holds a body's material. `name` tells it from the others of that material. */
export class MaterialKernel {
  private readonly body: Body;
  private readonly kernel: Kernel;
  /** The properties that depend on position. */
  private readonly profiles: Profile[];

  constructor(body: Body, name: string, strains: number, trace: (site: MaterialSite) => Outputs) {
    const { law } = body.substance;
    this.body = body;
    [this.kernel, this.profiles] = traced(law, name, () => {
      const profiles: Profile[] = [];
      const kernel = new Kernel(strains, (inputs) =>
        trace(materialSite(inputs, law, body.space.frame.finite, profiles)),
      );
      return [kernel, profiles] as const;
    });
  }

  /** With the sites' columns, and `more`. */
  bind(more: Columns): Bound {
    return this.kernel.bind({ ...this.columns(), ...more }, this.body.sites.count);
  }

  /** Runs it for each of some sites, which may repeat. `more` has a row for each of those. No site changes. */
  runAt(rows: Int32Array, more: Columns): void {
    const { sites, space } = this.body;
    const own = this.columns();
    const picked = [...new Set(this.kernel.reads.map(([name]) => name))].flatMap((name) =>
      name in more ? [] : [[name, gatherRows(own[name], own[name].length / sites.count, rows)]],
    );
    space.backend.apply(
      this.kernel.bind({ ...Object.fromEntries(picked), ...more }, rows.length)('keep'),
      indices(rows.length),
    );
  }

  /** For a step. Nothing reaches the sites until the kernel keeps it. */
  bindFor(step: Step, more: Columns = {}): Bound {
    const { stage } = step;
    const timeStep = step.kind === 'step' && step.duration > 0 ? step.duration : stage.duration / stage.steps;
    // Penalties scale with the moduli. Where terms outlive a step, those must hold still, or a resumed run would differ.
    const { shear, bulk } = this.body.space.fixed && !step.last ? ({} as Columns) : this.body.sites;
    return this.bind({ timeStep, ...reductionOf(this.body, step), newShear: shear, newBulk: bulk, ...more });
  }

  private columns(): Record<string, Float64Array> {
    const { body } = this;
    const own = columnsOf(body.sites).map((name) => [name, body.sites[name]]);
    return Object.fromEntries([
      ...own,
      ...this.profiles.map((profile, i) => [`profile ${i}`, valuesOf(profile, body)]),
    ]);
  }
}

export function reductionOf({ spec }: Body, { stage, reduction }: Step): Record<'reduction' | 'davis', number> {
  return isWeakened(spec, stage)
    ? { reduction, davis: stage.regime.weakens?.davis ? 1 : 0 }
    : { reduction: 1, davis: 0 };
}

/** Whether plastic shear changes a body's volume in a stage, as it does in all soil with friction by Davis's rule. */
export function dilates({ spec, substance: { law } }: Body, stage: StageSpec): boolean | undefined {
  return law.dilatant || (law.granular && isWeakened(spec, stage) && stage.regime.weakens?.davis);
}

/** A column of symmetric tensors. In a plane they have no shear out of it. */
export const tensorOf = (site: Inputs['site'], column: string, dimension: number): Tensor =>
  Tensor.unpack([0, 1, 2, 3, 4, 5].map((i) => (i < 4 || dimension === 3 ? site(column, i) : ZERO)));

const profileValues = new WeakMap<Float64Array, Map<Profile, Float64Array>>();

/** They last as long as the sites keep their initial positions. */
function valuesOf(profile: Profile, body: Body): Float64Array {
  const { initial, count } = body.sites;
  const known = profileValues.get(initial) ?? new Map<Profile, Float64Array>();
  const values = known.get(profile) ?? new Float64Array(count).map((_, site) => profile.at(body.variablesAt(site)));
  profileValues.set(initial, known.set(profile, values));
  return values;
}

export function materialSite(inputs: Inputs, law: Material, finite: boolean, profiles: Profile[]): MaterialSite {
  let next = 0;
  const history = Object.entries(law.state).map(([name, size]) => [
    name,
    Array.from({ length: size }, () => inputs.site('state', next++)),
  ]);
  const read = (profile: Profile): Scalar => {
    if (!profile.varies) return scalar(profile.at(ORIGIN));
    if (!profiles.includes(profile)) profiles.push(profile);
    return inputs.site(`profile ${profiles.indexOf(profile)}`);
  };
  return {
    ...inputs,
    law,
    point: {
      history: Object.fromEntries(history),
      read,
      timeStep: inputs.uniform('timeStep'),
      reduction: inputs.uniform('reduction'),
      davis: inputs.uniform('davis').above(0),
    },
    keep: ({ state, stress, plasticStrain, energy, dissipation, shear, bulk }, expansion, materialExpansion) => ({
      state: flat(law, state),
      stress: stress.times(finite ? ONE.over(materialExpansion.plus(1)) : 1).packed,
      expansion,
      materialExpansion,
      plasticStrain,
      energy,
      dissipation,
      newShear: shear,
      newBulk: bulk,
    }),
  };
}

/**
 * Gives a body's sites the state of its material that holds their present stress and plastic strain.
 * Returns the sites whose stress lies outside the yield surface.
 */
export function initialiseMaterial(body: Body, timeStep: number): number[] {
  const { sites, substance, space } = body;
  const { dimension, finite } = space.frame;
  const kernel = new MaterialKernel(body, 'initial state', 0, ({ law, point, site }) => {
    const cauchy = tensorOf(site, 'stress', dimension);
    const kirchhoff = cauchy.times(finite ? site('materialExpansion').plus(1) : 1);
    const { state, energy, shear, bulk, yields = ZERO } = law.initialise(point, kirchhoff, site('plasticStrain'));
    return { kept: { state: flat(law, state), energy, shear, bulk, yields } };
  });
  resetColumn(sites, 'state', stateSize(substance.law));
  sites.restStress =
    body.moved || largestMagnitude(sites.stress) === 0 ? new Float64Array(sites.stress.length) : sites.stress.slice();
  const yields = new Float64Array(sites.count);
  space.backend.apply(kernel.bind({ timeStep, reduction: 1, yields })('keep'), indices(sites.count));
  const failed = sites.energy.findIndex(Number.isNaN);
  if (failed >= 0 && substance.law.refusal)
    throw substance.law.refusal(body.variablesAt(failed), meanStress(sites.stress, failed));
  return rowsWhere(sites.count, (site) => yields[site] !== 0);
}

export function meanStress(stress: Float64Array, site: number): number {
  return (stress[6 * site] + stress[6 * site + 1] + stress[6 * site + 2]) / 3;
}
