# Stored after step 2 of "load".
format: 1
model: plane-strain
grid: { cell: 0.5 }
materials:
  clay: { model: mohr-coulomb, E: 3000, nu: 0.3, cohesion: 10, friction: 10, dilation: 10, density: 2, K0: 0.7 }
  soft: { model: cam-clay, lambda: 0.2, kappa: 0.02, M: 1.2, nu: 0.3, e0: 1, pc: 60, density: 2, K0: 0.7 }
  steel: { model: von-mises, E: 2e5, nu: 0.3, yield: 300 + 1000 * ep, density: 8 }
bodies:
  crust: { material: clay, shape: { box: [[0, -1], [2, 0]] }, points: 2 }
  base: { method: fem, material: soft, shape: { box: [[0, -2], [2, -1]] }, element: quad8, divisions: [2, 1] }
  nail: { method: truss, material: steel, area: 0.001, shape: { line: [[0.1, -0.3], [1.9, -0.3]] } }
interactions:
  joint: { bond: [crust, base] }
probes:
  settlement: { field: displacement.y, at: [0, 0] }
  plastic: { field: plastic-strain, reduce: mean, body: crust }
  nail: { field: stress.xx, at: [0.8, -0.3], body: nail }
output: { fields: false }
stages:
  - name: rest
    type: geostatic
    conditions:
      weight: { gravity: { y: -10 } }
      left: { where: { x: 0 }, displacement: { x: 0 } }
      right: { where: { x: 2 }, displacement: { x: 0 } }
      floor: { where: { y: -2 }, displacement: { x: 0, y: 0 } }
  - name: load
    steps: 3
    conditions:
      strip: { where: { y: 0, x: [0, 1] }, pressure: 60 }
