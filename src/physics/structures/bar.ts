import type { Point } from '../../geometry/types.ts';
import { add, dot, norm, pointAt, scale } from '../../geometry/vector.ts';
import { derivativeBy, variable } from '../../kernel/derivative.ts';
import type { Outputs } from '../../kernel/kernel.ts';
import { Tensor } from '../../kernel/tensor.ts';
import { sumOf } from '../../math/arrays.ts';
import type { Body } from '../../spaces/body.ts';
import { createPatches, forEachSite, groupSites, type Patches } from '../../spaces/patches.ts';
import { Integral, valueParts, type Response } from '../../terms/integral.ts';
import type { Assembly, Operand, Solution, Step, Term } from '../../terms/term.ts';
import { ratesOf } from '../solid/integrator.ts';
import { Kinematics } from '../solid/kinematics.ts';
import { laterallyFree } from '../solid/lateral.ts';
import { MaterialKernel, type MaterialSite } from '../solid/site-material.ts';

/** A straight stretch of a truss between two nodes that bodies hold. All its segments share its strain. */
export interface Span {
  /** Its first node and segment, and its last node. */
  from: number;
  to: number;
  /** At the start of the step: from its first node to its last. */
  chord: Point;
  /** The velocity, acceleration or pseudo-acceleration of that chord, by its place in this list. */
  rate(index: number): Point;
}

/** V₀ τ of a segment that is free of stress across it, and the derivative of that by its logarithmic strain. */
function uniaxial(at: MaterialSite, finite: boolean, keeps: boolean): Outputs {
  const component = variable(at.site('component'));
  const motion = new Kinematics(finite, Tensor.diagonal([component, 0, 0]));
  const response = laterallyFree(at, motion, [1, 2]);
  const stress = response.stress.at(0, 0);
  const axial = stress.times(at.site('initialVolume'));
  if (!keeps) return { kept: { axial, modulus: derivativeBy(component)(axial).times(motion.ratio(component)) } };
  const expansion = motion.compose(at.site('expansion'), response.dilation);
  return { kept: at.keep({ ...response, stress: Tensor.diagonal([stress, 0, 0]) }, expansion, expansion) };
}

/** Spans whose first ends lie in one body and whose last ends lie in one (Lian et al. 2011). */
export class Bar implements Term {
  readonly couplings: (readonly Operand[])[];
  readonly nonlinear: boolean;
  readonly kinked?: boolean;
  private readonly segments: Int32Array;
  /** Per segment of the truss: its change of length as a share of that, and what `uniaxial` gives. */
  private readonly component: Float64Array;
  private readonly axial: Float64Array;
  private readonly modulus: Float64Array;
  private readonly integral: Integral;
  private step!: Step;
  /** For each span, the velocity of its chord is `known` plus `rate` times its change. */
  private dashpots: { viscosity: number; known: Point; rate: number }[] = [];

  /** The sites of `truss` are its segments, with x along the bar. The `ends` have one site for each span. */
  constructor(
    private readonly truss: Body,
    private readonly spans: readonly Span[],
    ends: readonly Operand[],
  ) {
    const { law } = truss.substance;
    const { finite } = truss.space.frame;
    this.segments = Int32Array.from(
      spans.flatMap(({ from, to }) => Array.from({ length: to - from }, (_, i) => from + i)),
    );
    [this.component, this.axial, this.modulus] = [0, 1, 2].map(() => new Float64Array(truss.sites.count));
    this.integral = new Integral(
      ends,
      ends.flatMap(({ field }, end) => valueParts(field.size, end)),
    );
    this.couplings = [ends];
    this.nonlinear = finite || !law.linear;
    this.kinked = law.plastic;
  }

  begin(step: Step): void {
    const { initialVolume, shear, bulk } = this.truss.sites;
    const damping = step.stage.regime.rayleigh.stiffness;
    this.step = step;
    this.dashpots = (damping > 0 ? this.spans : []).map((span) => {
      let viscosity = 0;
      for (let site = span.from; site < span.to; site++) {
        const young = this.truss.substance.law.incompressible
          ? 3 * shear[site]
          : 9 / (3 / shear[site] + 1 / bulk[site]);
        viscosity += (damping * young * initialVolume[site]) / norm(span.chord) ** 2;
      }
      const [rate, ...factors] = ratesOf(step).velocity;
      const known = factors.reduce<Point>((sum, factor, i) => add(sum, span.rate(i), factor), [0, 0, 0]);
      return { viscosity, known, rate };
    });
  }

  assemble(assembly: Assembly): boolean {
    this.stretch(assembly.x, false);
    return this.integral.assemble(assembly, (span, response) => {
      this.respond(span, response);
      if (this.dashpots.length > 0) this.damp(span, response);
      return true;
    });
  }

  addGeometric(assembly: Assembly, stressOf: (body: Body) => Float64Array): void {
    const [stress, volumes] = [stressOf(this.truss), this.truss.volumes()];
    this.integral.assemble(assembly, (index, { strain: { length: size }, tangent }) => {
      const { from, to, chord } = this.spans[index];
      const square = dot(chord, chord);
      for (let site = from; site < to; site++)
        for (let i = 0; i < size; i++)
          for (let j = 0; j < size; j++)
            tangent[i * size + j] +=
              ((stress[6 * site] * volumes[site]) / square) * (+(i === j) - (chord[i] * chord[j]) / square);
      return true;
    });
  }

  dissipation({ step, x }: Solution): number {
    if (this.dashpots.length === 0) return 0;
    let sum = 0;
    this.integral.evaluate(x, (span, { strain }) => {
      const { chord } = this.spans[span];
      const move = pointAt([...strain, 0], 0);
      const component = dot(add(chord, move, this.truss.space.frame.finite ? 0.5 : 0), move) / norm(chord);
      sum += (this.dashpots[span].viscosity * component ** 2) / step.duration;
    });
    return sum;
  }

  commit({ x }: Solution): void {
    this.stretch(x, true);
  }

  /** Has the material of every segment answer the change of its span. */
  private stretch(x: Float64Array, keeps: boolean): void {
    const { truss, component, axial, modulus } = this;
    const { finite } = truss.space.frame;
    this.integral.evaluate(x, (index, { strain }) => {
      const { from, to, chord } = this.spans[index];
      const [move, before] = [pointAt([...strain, 0], 0), norm(chord)];
      // Written so that a tiny strain keeps its digits.
      const change = finite
        ? dot(add(move, chord, 2), move) / (before + norm(add(chord, move)))
        : dot(chord, move) / before;
      component.fill(change / before, from, to);
    });
    const kernel = new MaterialKernel(truss, `bar ${keeps}`, 0, (site) => uniaxial(site, finite, keeps));
    truss.space.backend.apply(kernel.bindFor(this.step, { component, axial, modulus })('keep'), this.segments);
  }

  private respond(index: number, { strain, stress, tangent }: Response): void {
    const { from, to, chord } = this.spans[index];
    const { finite } = this.truss.space.frame;
    const after = finite ? add(chord, pointAt([...strain, 0], 0)) : chord;
    const [size, length] = [strain.length, norm(after)];
    const force = sumOf(this.axial.subarray(from, to)) / length;
    const stiffness = sumOf(this.modulus.subarray(from, to)) / length ** 2;
    const geometric = finite ? force / length : 0;
    for (let i = 0; i < size; i++) {
      stress[i] = (force * after[i]) / length;
      for (let j = 0; j < size; j++)
        tangent[i * size + j] =
          ((stiffness - 2 * geometric) * after[i] * after[j]) / length ** 2 + (i === j ? geometric : 0);
    }
  }

  /** As `viscosity` does, on the rate of the Green strain, so that a bar turns freely. */
  private damp(index: number, { strain, stress, tangent }: Response): void {
    const { chord } = this.spans[index];
    const { viscosity, known, rate } = this.dashpots[index];
    const turns = this.truss.space.frame.finite && rate > 0;
    const move = pointAt([...strain, 0], 0);
    const velocity = add(known, move, rate);
    const after = turns ? add(chord, move) : chord;
    const lever = scale(turns ? add(after, velocity, 1 / rate) : chord, 1 / norm(chord));
    const drag = (viscosity * dot(after, velocity)) / norm(chord);
    const geometric = turns ? (2 * drag) / norm(chord) : 0;
    for (let i = 0; i < strain.length; i++) {
      stress[i] += drag * lever[i];
      for (let j = 0; j < strain.length; j++)
        tangent[i * strain.length + j] += viscosity * rate * lever[i] * lever[j] + (i === j ? geometric : 0);
    }
  }
}

/** The values at some sites, times `sign`, with one patch for each. */
export function singleSites(patches: Patches, picked: readonly number[], sign: number): Patches {
  const rows: { nodes: Int32Array; values: Float64Array }[] = [];
  forEachSite(patches, (site, table, first, count) => {
    rows[site] = {
      nodes: patches.nodes.subarray(first, first + count),
      values: patches.shapes.subarray(table, table + count),
    };
  });
  const singles = createPatches(groupSites(picked.length, Number), 1, (patch) => rows[picked[patch]].nodes);
  picked.forEach((site, patch) =>
    singles.shapes.set(
      rows[site].values.map((value) => sign * value),
      singles.shapeStart[patch],
    ),
  );
  return singles;
}
