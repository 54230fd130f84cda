import { InputError } from '../errors.ts';
import { selectFacets } from '../geometry/select.ts';
import type { HalfSpace, Point } from '../geometry/types.ts';
import { dot } from '../geometry/vector.ts';
import type { ConditionSpec, Problem, StageSpec } from '../problem/types.ts';
import type { Archive } from '../spaces/archive.ts';
import type { Body } from '../spaces/body.ts';
import { handoverOf, type Handover } from '../spaces/handover.ts';
import { bodyBeyond, pickSurface } from '../spaces/region.ts';
import type { Surface } from '../spaces/surface.ts';
import { rowsWhere } from '../spaces/table.ts';
import { Resultant } from '../terms/resultant.ts';
import type { Term } from '../terms/term.ts';
import { DISPLACEMENT, type Unknowns } from '../terms/unknowns.ts';
import type { Model } from './model.ts';
import { Timing } from './timing.ts';

/** What terms are made for. */
export interface Setting {
  problem: Problem;
  unknowns: Unknowns;
  stage: StageSpec;
  /** The active ones. */
  bodies: readonly Body[];
  /** Whether two bodies are one continuum where they touch, by shared nodes or by a bond. */
  joined(a: Body, b: Body): boolean;
}

/** One definition of a named condition, from the stage that gives it until it is replaced or removed. */
export abstract class Condition {
  readonly spec: ConditionSpec;
  readonly timing: Timing;
  /** What it is to other conditions. A `load` or `weight` fades as the next of its name rises. */
  readonly role?: string;
  /** The field that it acts on. It has no terms in a stage without that. */
  readonly field: string = DISPLACEMENT;
  /** The definition whose name it took. */
  predecessor?: Condition;
  readonly resultant = new Resultant();
  /** Where it acts, at most one for each body. They follow the material from the start of the run. */
  regions: Surface[] = [];
  /** The regions that pass from elements to points. */
  readonly handovers: Handover[] = [];
  private readonly selections = new Map<Body, { parents: Set<number>; bounds: HalfSpace[] }>();

  constructor(spec: ConditionSpec, stage: StageSpec) {
    this.spec = spec;
    this.timing = new Timing(spec, stage);
  }

  /** Finds where it acts on a body that it may apply to. Returns whether it does. */
  attach(body: Body): boolean {
    const region = body.origin ? undefined : this.regionOn(body);
    if (region) this.keep(region, this.handoverOf(region));
    return region !== undefined;
  }

  /** Whether it acts at a point of one of a body's initial facets. */
  covers(body: Body, parent: number, point: Point): boolean {
    const { where } = this.spec;
    if (!this.regions.some((region) => region.body === body)) return false;
    if (!where) return true;
    let selection = this.selections.get(body);
    if (!selection) {
      const { facets, bounds } = selectFacets(where, body.solid.facets, body.tolerance);
      this.selections.set(body, (selection = { parents: new Set(facets), bounds }));
    }
    const within = selection.bounds.every(({ normal, offset }) => dot(normal, point) <= offset + body.tolerance);
    return within && selection.parents.has(parent);
  }

  abstract terms(setting: Setting): Term[];

  /** Sets what follows from the problem alone. It is called for each stage so far, also on a resume. */
  arrange?(stage: StageSpec, model: Model): void;

  /** What must move with the bodies until it is over. */
  followers(): Surface[] {
    return this.regions;
  }

  archive(archive: Archive): void {
    this.resultant.archive(archive);
    for (const region of this.regions) region.archive(archive.of('region', ...namesOf(region.body)));
    if (this.timing.stage.regime.scales) this.timing.factors = archive.array('factors', this.timing.factors);
  }

  protected keep(region: Surface, handover: Handover | undefined): void {
    this.regions.push(region, ...(handover ? [handover.to] : []));
    if (handover) this.handovers.push(handover);
  }

  protected regionOn(body: Body): Surface | undefined {
    return this.spec.where && pickSurface(body, this.spec.where);
  }

  protected handoverOf(region: Surface): Handover | undefined {
    return handoverOf(region);
  }

  /** For a quantity per area. */
  protected requireArea(region: Surface | undefined): Surface | undefined {
    if (!region || region.cornerCount === region.body.space.frame.dimension) return region;
    const reason = `\`${this.spec.quantity.kind}\` needs a surface, but this \`where\` picks ${region.cornerCount === 1 ? 'a point' : 'an edge'}`;
    throw new InputError(
      reason,
      'Pick a surface. A load on a point or an edge is a `force`.',
      this.spec.placeOf('where'),
    );
  }

  protected activeRegions(): Surface[] {
    return this.regions.filter(({ body, count }) => body.active && count > 0);
  }

  /** The same, with a face that joined bodies share counted once, on the first of them. */
  protected distinctRegions(setting: Setting): Surface[] {
    const regions = this.activeRegions();
    return regions.map((region, i) => {
      const earlier = regions
        .slice(0, i)
        .map(({ body }) => body)
        .filter((body) => body.spec !== region.body.spec && setting.joined(body, region.body));
      return earlier.length === 0
        ? region
        : region.pick(rowsWhere(region.count, (facet) => !bodyBeyond(region, facet, earlier)));
    });
  }
}

/** What checkpoints call a body. The points that elements have become share their name. */
export const namesOf = ({ spec, origin }: Body): string[] => (origin ? [spec.name, 'converted'] : [spec.name]);
