import type { Model } from '../../model/model.ts';
import type { Extension } from '../../model/physics.ts';
import { MeshSpace } from '../../spaces/fem/mesh-space.ts';
import { Truss } from '../structures/truss.ts';
import { Bonds } from './bonds.ts';
import { Conversion } from './conversion.ts';
import { checkNeighbours } from './neighbours.ts';

export async function jointExtensions(model: Model): Promise<Extension[]> {
  checkNeighbours(model);
  const trusses = model.problem.bodies.filter(({ method }) => method === 'truss');
  const converting = model.bodies.find(({ heir }) => heir)?.space;
  return [
    new Bonds(model),
    ...trusses.map((spec) => new Truss(model, spec)),
    ...(converting instanceof MeshSpace ? [new Conversion(model, converting)] : []),
  ];
}
