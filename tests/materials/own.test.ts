import { expect, test } from 'vitest';
import { Analysis } from '../../src/analysis/analysis.ts';
import { CATALOGUE } from '../../src/catalogue.ts';
import { math } from '../../src/kernel/formula.ts';
import { scalar, sum, ZERO } from '../../src/kernel/scalar.ts';
import { Tensor } from '../../src/kernel/tensor.ts';
import { loadBackend } from '../../src/linear/backend.ts';
import type { MaterialModel, MaterialPoint } from '../../src/materials/material.ts';
import { MATERIAL_MODELS } from '../../src/materials/models.ts';
import { readProblem } from '../../src/problem/read.ts';

/** A soft matrix with fibres, each of its own stiffness, that remember their strain. */
const fibrous: MaterialModel = {
  description: 'A toy.',
  keys: {
    stiffness: { kind: 'list', description: 'Of each.' },
    fibres: { kind: 'directions', description: 'Unit vectors.' },
  },
  create({ lists }) {
    const rowsOf = (key: string, { read }: MaterialPoint) =>
      (lists.get(key) ?? []).map((row) => row.map(({ at, uses }) => read({ at, varies: uses.size > 0 })));
    const moduli = { shear: scalar(0.5), bulk: scalar(1 / 3), energy: ZERO };
    const count = lists.get('fibres')?.length ?? 0;
    return {
      incompressible: false,
      locks: false,
      state: { matrix: 6, 'fibre strains': count },
      initialise: (_, stress) => ({
        ...moduli,
        state: { matrix: stress.packed, 'fibre strains': Array(count).fill(ZERO) },
      }),
      update(point, H) {
        const along = rowsOf('fibres', point).map((a) => new Tensor((i, j) => a[i].times(a[j])));
        const strains = along.map((A, n) => point.history['fibre strains'][n].plus(A.contract(H)));
        const tensions = rowsOf('stiffness', point).map(([k], n) => math`${k} * ${strains[n]}`);
        const matrix = Tensor.unpack(point.history.matrix).plus(H.symmetricPart);
        const stress = matrix.plus(new Tensor((i, j) => sum(along.map((A, n) => A.at(i, j).times(tensions[n])))));
        return {
          ...moduli,
          stress,
          state: { matrix: matrix.packed, 'fibre strains': strains },
          dissipation: ZERO,
          plasticStrain: ZERO,
        };
      },
    };
  },
};

test('a material may have lists, directions and state of its own', async () => {
  const materials = { ...MATERIAL_MODELS, fibrous };
  const text = `format: 1
model: plane-strain
strain: small
materials: { m: { model: fibrous, stiffness: [9, 2 + 0 * x], fibres: [[1, 0, 0], [0, 1, 0]] } }
bodies: { b: { method: fem, material: m, element: quad4, divisions: [2, 2], shape: { box: [[0, 0], [1, 1]] } } }
stages:
  - name: pull
    steps: 3
    conditions:
      left: { where: { x: 0 }, displacement: { x: 0 } }
      base: { where: { y: 0 }, displacement: { y: 0 } }
      right: { where: { x: 1 }, traction: { x: 0.01 } }
      top: { where: { y: 1 }, traction: { y: 0.01 } }
probes: { u: { field: displacement.x, at: [1, 1] }, v: { field: displacement.y, at: [1, 1] } }
`;
  const catalogue = { ...CATALOGUE, materials };
  const analysis = await Analysis.create(readProblem(text, catalogue), await loadBackend({ threads: 1 }), catalogue);
  const [u, v] = [...analysis.steps()].slice(-1)[0].probes;
  analysis.dispose();
  expect(u).toBeCloseTo(0.01 / (1 + 9), 12);
  expect(v).toBeCloseTo(0.01 / (1 + 2), 12);
});
