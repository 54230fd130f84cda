import { addTo, gatherRows, lookUp } from '../math/arrays.ts';
import type { Model } from '../model/model.ts';
import { holdsWater, PORE_PRESSURE, stillPressure, type WaterSpec } from '../physics/water/porosity.ts';
import type { BodyFrame, FieldData } from '../results/types.ts';
import type { Body } from '../spaces/body.ts';
import { MeshSpace } from '../spaces/mesh/mesh-space.ts';
import { nodalRecovery, recoverPlasticStrain, recoverStress, recoveryOf } from './recovery/recovery.ts';

/** The active bodies as they are now, to be drawn and written. */
export function framesOf(model: Model): BodyFrame[] {
  const { stages, water } = model.problem;
  const frames = model.activeBodies().map((body) => {
    const { sites, space } = body;
    const recovery = recoveryOf(body);
    const fields = new Map<string, FieldData>([['stress', { components: 6, values: recoverStress(body, recovery) }]]);
    if (stages.some(({ regime }) => regime.inertia))
      fields.set('velocity', { components: 3, values: sites.velocity.slice() });
    if (model.bodies.some(({ substance }) => substance.law.plastic))
      fields.set('plastic-strain', { components: 1, values: recoverPlasticStrain(body, recovery) });
    for (const [name, values] of model.components.flatMap((one) => Object.entries(one.outputs?.(body) ?? {})))
      fields.set(name, { components: 1, values: body.mesh ? recovery.apply(values, 1) : values });
    return space instanceof MeshSpace ? frameOfElements(body, space, fields, water) : frameOfPoints(body, fields);
  });
  return [...frames, ...model.components.flatMap((component) => component.frames?.() ?? [])];
}

function excessOf(body: Body, water: WaterSpec): Float64Array {
  const up = body.space.frame.dimension - 1;
  return body.sites.porePressure.map(
    (pressure, site) => pressure - stillPressure(body, water, body.position(site)[up]),
  );
}

function frameOfPoints({ spec, sites, space }: Body, fields: Map<string, FieldData>): BodyFrame {
  const { dimension } = space.frame;
  const { initial, displacement, datum, edges } = sites;
  // The upright box with the spread of the point's domain.
  const sides = new Float64Array(initial.length);
  const sizes = new Float64Array(sites.count);
  for (let site = 0; site < sites.count; site++) {
    let volume = 1;
    for (let i = 3 * site; i < 3 * site + dimension; i++)
      volume *= sides[i] = Math.sqrt(edges[3 * i] ** 2 + edges[3 * i + 1] ** 2 + edges[3 * i + 2] ** 2);
    sizes[site] = dimension === 2 ? Math.sqrt(volume) : Math.cbrt(volume);
  }
  return {
    name: spec.name,
    positions: addTo(initial.slice(), displacement),
    fields: new Map([['displacement', { components: 3, values: addTo(displacement.slice(), datum, -1) }], ...fields]),
    sizes,
    sides,
  };
}

/** Velocity and pore pressure are those solved at the nodes, if any: they need no recovery. */
function frameOfElements(body: Body, space: MeshSpace, given: Map<string, FieldData>, water?: WaterSpec): BodyFrame {
  const { mesh, numbers: all } = space.meshOf(body);
  const recovery = nodalRecovery(body, mesh);
  const { nodes, elements, start, connectivity } = recovery;
  const numbers = lookUp(all, nodes);
  const cells = { types: elements.map((element) => mesh.types[element].name), start, connectivity };
  const solved = (name: string, components: number): Float64Array | undefined => {
    const values = space.memory.recall(name, space, []);
    return values && gatherRows(values, components, numbers);
  };
  const [initial, displacement, datum] = [space.initialNodes, space.displacement, space.datum].map((nodal) =>
    gatherRows(nodal, 3, numbers),
  );
  const positions = addTo(initial.slice(), displacement);
  const known: Record<string, Float64Array | undefined> = {};
  if (given.has('velocity')) known.velocity = solved('velocity', 3) ?? recovery.apply(body.sites.velocity, 3);
  if (water) {
    const { finite, dimension } = space.frame;
    const places = finite ? positions : initial;
    const still = Float64Array.from(numbers, (_, node) => stillPressure(body, water, places[3 * node + dimension - 1]));
    const pressure =
      (holdsWater(body) ? solved(PORE_PRESSURE, 1) : undefined) ??
      addTo(recovery.apply(excessOf(body, water), 1), still);
    known['pore-pressure'] = pressure;
    known['excess-pore-pressure'] = addTo(pressure.slice(), still, -1);
  }
  const fields = new Map<string, FieldData>([
    ['displacement', { components: 3, values: addTo(displacement, datum, -1) }],
  ]);
  for (const [name, { components, values }] of given) fields.set(name, { components, values: known[name] ?? values });
  return { name: body.spec.name, positions, fields, cells };
}
