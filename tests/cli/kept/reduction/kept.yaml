# Stored after step 2 of "safety".
format: 1
model: plane-strain
strain: small
materials:
  clay: { model: mohr-coulomb, E: 10000, nu: 0.3, cohesion: 20, friction: 0 }
bodies:
  sample: { method: fem, material: clay, shape: { box: [[0, 0], [1, 2]] }, element: quad8, divisions: [1, 2] }
probes:
  safety: { field: factor-of-safety }
  shortening: { field: displacement.y, at: [0, 2] }
output: { fields: false }
stages:
  - name: load
    conditions:
      floor: { where: { y: 0 }, displacement: { y: 0 } }
      side: { where: { x: 0 }, displacement: { x: 0 } }
      top: { where: { y: 2 }, pressure: 20 }
  - name: safety
    type: strength-reduction
