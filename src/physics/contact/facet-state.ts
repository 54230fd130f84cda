import type { Point } from '../../geometry/types.ts';
import { pointAt } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { RULES, type Site } from './skin.ts';

/** Per facet: the multiplier of the last step, and the mean pressure that came of it. */
const PER_FACET = 2;
/** Per site: the friction traction, the depth at which it began in the other body, and the pressure. */
const PER_SITE = 5;

/** What one contact keeps on the facets of a body's surface. They pass it on when they are halved, and archive it. */
export class FacetState {
  private readonly values: Float64Array;
  private readonly stride: number;
  private readonly first: number;
  private readonly width: number;

  /** The contact is one of `count`, each with its own part of a facet's row. */
  constructor({ surface, space }: Body, index: number, count: number) {
    this.width = PER_FACET + PER_SITE * RULES[space.frame.dimension].length;
    this.stride = count * this.width;
    this.first = index * this.width;
    if (surface.facets.widths.state !== this.stride) surface.withState(this.stride);
    this.values = surface.facets.state;
  }

  multiplier(facet: number): number {
    return this.values[facet * this.stride + this.first];
  }

  pressure(facet: number): number {
    return this.values[facet * this.stride + this.first + 1];
  }

  setPressures(facet: number, multiplier: number, pressure: number): void {
    this.values.set([multiplier, pressure], facet * this.stride + this.first);
  }

  shear(site: Site): Point {
    return pointAt(this.values, this.at(site));
  }

  pressureAt(site: Site): number {
    return this.values[this.at(site) + 4];
  }

  setTraction(site: Site, pressure: number, shear: Point): void {
    this.values.set(shear, this.at(site));
    this.values[this.at(site) + 4] = pressure;
  }

  recess(site: Site): number {
    return this.values[this.at(site) + 3];
  }

  setRecess(site: Site, value: number): void {
    this.values[this.at(site) + 3] = value;
  }

  clear(): void {
    for (let at = this.first; at < this.values.length; at += this.stride) this.values.fill(0, at, at + this.width);
  }

  private at({ facet, point }: Site): number {
    return facet * this.stride + this.first + PER_FACET + PER_SITE * point;
  }
}
