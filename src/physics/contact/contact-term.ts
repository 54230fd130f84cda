import type { Point } from '../../geometry/types.ts';
import { add, dot, negate, norm, pointAt, scale, subtract, unit } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { leadingNodes } from '../../spaces/patches.ts';
import type { Assembly, Operand, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Unknowns } from '../../terms/unknowns.ts';
import type { FacetState } from './facet-state.ts';
import { ContactLaw } from './law.ts';
import { gapOf, type Match } from './opponent.ts';
import { tangentsOf, type Pair, type Pairs } from './pairs.ts';
import type { Skin } from './skin.ts';

/** The penalty, in stiffnesses of one cell. */
const PENALTY = 20;
/** The share of a position that is only rounding. */
const ROUNDING = 16 * Number.EPSILON;
/** In cells: a gap that a static step may close to hold a body. */
const JUST_CLOSING = 0.1;
/** In cells: gaps that differ by less are the same. */
const LEVEL = 1e-6;
/** In cells: by how much the gap that a step worked with may miss the true one, and how far a site may slide off an edge. */
const MISS = 0.1;
const OVERRUN = 0.5;
/** A motion that keeps this share of itself when the step is cut is a snap. */
const SNAP = 0.75;

/** What the terms of one contact share. */
export interface ContactInterface {
  friction: number;
  /** Whether the bodies have not yet been through a step together. */
  fresh: boolean;
  /** A bound on the overlap that a press fit has yet to press out. Zero once it has, and for any other contact. */
  overlap: number;
  /** By how much the gap between flat facets exceeds that between the curves which a press fit takes them for. */
  faceting(skin: Skin, match: Match): number;
  stateOf(body: Body): FacetState;
  /** Takes a force on a site of a body, and the energy that friction turned into heat there. */
  record(body: Body, force: Point, position: Point, heat: number): void;
}

/**
 * Keeps the sites of one skin out of what they face. Each is paired once in a step with a plane on the other body.
 * A penalty acts there, on top of a pressure that each facet carries from step to step.
 */
export abstract class ContactTerm implements Term {
  couplings: (readonly Operand[])[] = [];
  nonlinear = true;
  kinked = true;
  unsymmetric = false;
  protected readonly law: ContactLaw;
  protected readonly state: FacetState;
  protected groups: Pairs[] = [];
  private readonly moduli = new Map<Body, number>();
  private guess?: Float64Array;
  /** In cells, the longest travel of a site in the last try at this step that was refused. */
  private lastTravel = Infinity;
  /** The share of each site's recess that outlasts the step. */
  private kept = 1;

  constructor(
    protected readonly ledger: ContactInterface,
    protected readonly skin: Skin,
    protected readonly unknowns: Unknowns,
  ) {
    this.law = new ContactLaw(ledger.friction);
    this.state = ledger.stateOf(skin.body);
  }

  begin(step: Step, start: Start): void {
    const { state } = this;
    this.guess = start.x;
    const still = step.kind === 'step' && !step.stage.regime.inertia;
    // Closing an old gap does work in dynamics. On a moving grid, gaps finer than a cell would wind the pressure up.
    const closesGaps = still && (step.last || this.staysOnNodes());
    this.kept = this.ledger.overlap > 0 ? unpressed(step) : 1;
    for (const pair of this.pairs()) {
      const { site, position, normal } = pair.match;
      const { facet } = site;
      const recess = this.kept * state.recess(site) - this.ledger.faceting(this.skin, pair.match);
      pair.offset = add(subtract(site.position, position), normal, recess);
      pair.multiplier = closesGaps ? state.pressure(facet) : state.multiplier(facet);
      const [shear, pressure] = [state.shear(site), state.pressureAt(site)];
      pair.shear = scale(shear, Number(pressure > 0));
      pair.closing = false;
      pair.lingering = lingeringOf(step) * pressure;
      pair.lean = scale(
        unit(shear),
        pair.lingering === 0
          ? 0
          : Math.sign(pressure) * Math.min(this.ledger.friction, norm(shear) / Math.abs(pressure)),
      );
      if (step.kind !== 'step') this.resume(pair);
    }
    if (still && step.predictor === 0) this.findClosing(start.x);
  }

  assemble(assembly: Assembly): boolean {
    return this.groups.every((group) => group.assemble(assembly, assembly.x === this.guess));
  }

  tighten(x: Float64Array): boolean {
    let changed = false;
    this.guess = undefined;
    this.evaluate(x, (pair, { pressure }) => {
      changed ||= pressure !== pair.multiplier;
      pair.multiplier = pressure;
    });
    return changed;
  }

  /** Whether the planes of this step still stand for the other surface where the sites have come to. */
  accepts(x: Float64Array): boolean {
    const { sites } = this.skin;
    const travel = this.travel(x);
    const longest = sites.reduce((most, { size }, i) => Math.max(most, travel(i) / size), 0);
    if (longest < 2 * MISS) return true;
    // Where a surface snaps past an edge, a shorter step does not help, and the next one must push the sites out.
    const allowed = longest > SNAP * this.lastTravel ? OVERRUN : MISS;
    const found = new Map(this.gapsAfter(x));
    const assumed = new Map<number, { gap: number; pressed: boolean; slid: number }>();
    this.evaluate(x, ({ match, slip }, { gap, pressure, motion, normal }) => {
      const relative = add(slip, pointAt(motion, 0));
      const slid = norm(add(relative, pointAt(normal, 0), -dot(relative, pointAt(normal, 0))));
      assumed.set(match.index, { gap, pressed: pressure > 0 && gap < MISS * match.site.size && !match.onRidge, slid });
    });
    const holds = sites.every((site, i) => {
      const { gap, pressed, slid } = assumed.get(i) ?? { gap: 0, pressed: false, slid: 0 };
      const truth = found.get(i);
      if (travel(i) < 2 * MISS * site.size || (pressed && slid < 2 * MISS * site.size)) return true;
      if (truth === undefined) return !pressed || slid < OVERRUN * site.size;
      const miss = truth + this.kept * this.state.recess(site) - Math.min(gap, 0);
      return (pressed ? Math.abs(miss) : -miss) < allowed * site.size;
    });
    if (!holds) this.lastTravel = longest;
    return holds;
  }

  commit({ step, x }: Solution): void {
    const { state, skin, ledger } = this;
    const pressures = this.facetPressures(x);
    for (const site of skin.sites) {
      state.setTraction(site, 0, [0, 0, 0]);
      state.setRecess(site, this.kept * state.recess(site));
    }
    pressures.forEach((_, facet) => state.setPressures(facet, 0, 0));
    this.evaluate(x, (pair, law, move) => {
      const { site } = pair.match;
      const pressure = pressures[site.facet];
      // A geostatic stage drops its displacements, and with them what the penalty bore.
      if (pressure > 0) state.setPressures(site.facet, step.stage.regime.atRest ? pressure : pair.multiplier, pressure);
      // A strength reduction moves nothing, so the sites themselves must remember how their gaps have changed.
      if (step.stage.regime.inPlace)
        state.setRecess(site, state.recess(site) + law.gap - dot(pair.offset, pair.match.normal));
      const shear = pointAt(law.shear, 0);
      const force = scale(add(shear, pointAt(law.normal, 0), law.pressure), pair.area);
      const heat = law.sticks ? 0 : -pair.area * dot(shear, add(pair.slip, pointAt(law.motion, 0)));
      state.setTraction(site, law.pressure, shear);
      ledger.record(skin.body, force, add(site.position, move), heat);
      this.push?.(negate(force), add(site.position, move));
    });
  }

  /** Visits what holds the bodies at the start of a step. */
  leans(visit: Parameters<NonNullable<Term['leans']>>[0]): void {
    const { body } = this.skin;
    const { finite, dimension } = body.space.frame;
    for (const group of this.groups) {
      const [own, other] = group.integral.operands.map(({ field, patches }) =>
        leadingNodes(patches).map((node) => field.blocks[node]),
      );
      group.pairs.forEach(({ match, closing, multiplier, stiffness, offset, rounding }, i) => {
        const { site, normal, skin } = match;
        if (!closing && multiplier - stiffness * (dot(offset, normal) - rounding) < 0) return;
        const position = finite ? site.position : this.skin.initialAt(site);
        const tangents = this.ledger.friction > 0 ? tangentsOf(normal, dimension).slice(0, dimension - 1) : [];
        for (const direction of [normal, ...tangents]) visit(own[i], position, direction, skin && other[i]);
      });
    }
  }

  /** By the number of a site, a bound on how far it moves relative to the other body. */
  protected abstract travel(x: Float64Array): (index: number) => number;

  /** The sites that face the other body after the step, each with its gap. */
  protected abstract gapsAfter(x: Float64Array): [number, number][];

  /** Takes a force on the other body. */
  protected push?(force: Point, position: Point): void;

  /** `drift` is the part of the place's motion that is known. `position` and `normal` of the match include it. */
  protected pairOf(match: Match, share: number, drift: Point = [0, 0, 0]): Pair {
    const { site, skin, place } = match;
    const compliance =
      site.size / this.modulusOf(this.skin.body) + (skin ? skin.sizeAt(place.facet) / this.modulusOf(skin.body) : 0);
    return {
      match,
      area: share * site.area,
      offset: [0, 0, 0],
      slip: negate(drift),
      stiffness: PENALTY / compliance,
      multiplier: 0,
      lingering: 0,
      lean: [0, 0, 0],
      shear: [0, 0, 0],
      rounding: ROUNDING * (site.size + norm(site.position)),
      closing: false,
    };
  }

  /** Where the bodies first meet, an overlap gives no force: it is the error of their facets, or is yet to be pressed out. */
  protected settle(matches: () => Match[]): void {
    if (!this.ledger.fresh) return;
    this.state.clear();
    for (const match of matches()) {
      const gap = gapOf(match) - this.ledger.faceting(this.skin, match);
      if (gap < LEVEL * match.site.size) this.state.setRecess(match.site, -gap);
    }
  }

  protected pairs(): Pair[] {
    return this.groups.flatMap(({ pairs }) => pairs);
  }

  protected modulusOf(body: Body): number {
    const known = this.moduli.get(body);
    if (known !== undefined) return known;
    const { shear, bulk } = body.typical();
    this.moduli.set(body, 3 * shear + bulk / 100);
    return this.modulusOf(body);
  }

  /** The trials that open a stage need the forces that the last step ended with, though the pairs are new. */
  private resume(pair: Pair): void {
    const pressure = this.state.pressureAt(pair.match.site);
    const closing = pair.stiffness * dot(pair.offset, pair.match.normal);
    pair.multiplier = pressure > 0 ? pressure + closing : Math.min(0, closing);
  }

  private staysOnNodes(): boolean {
    return this.skin.body.space.fixed && this.pairs().every(({ match }) => match.skin?.body.space.fixed ?? true);
  }

  private evaluate(x: Float64Array, visit: Parameters<Pairs['evaluate']>[1]): void {
    for (const group of this.groups) group.evaluate(x, visit);
  }

  /** A body that only this contact holds needs it closed in the first iteration. */
  private findClosing(x: Float64Array): void {
    const gaps = new Map<Pair, number>();
    let least = Infinity;
    this.evaluate(x, (pair, { gap }) => {
      gaps.set(pair, gap);
      least = Math.min(least, pair.multiplier > 0 ? 0 : Math.max(gap, 0));
    });
    for (const [pair, gap] of gaps) {
      const { size } = pair.match.site;
      pair.closing = pair.multiplier === 0 && least < JUST_CLOSING * size && Math.abs(gap - least) < LEVEL * size;
    }
  }

  private facetPressures(x: Float64Array): Float64Array {
    const forces = new Float64Array(this.skin.corners.length);
    const areas = new Float64Array(forces.length);
    this.evaluate(x, ({ match: { site } }, { pressure }) => {
      forces[site.facet] += site.area * pressure;
      areas[site.facet] += site.area;
    });
    return forces.map((force, facet) => Math.max(force, 0) / (areas[facet] || 1));
  }
}

/** The share of what is left of a press fit's overlap that a step leaves, so that it falls evenly over the stage. */
export function unpressed({ kind, stage, from, to }: Step): number {
  return kind === 'step' ? (stage.duration - to) / (stage.duration - from) : 1;
}

/** The weight that time integration gives to the force at the start of a step, over that of the force at its end. */
function lingeringOf({ kind, stage }: Step): number {
  const { inertia } = stage.regime;
  if (kind !== 'step' || !inertia) return 0;
  const gamma = inertia.newmark?.gamma ?? 1 / 2;
  return inertia.spectralRadius ?? Math.max(0, (1 - gamma) / gamma);
}
