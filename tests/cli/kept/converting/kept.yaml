# Stored after step 7 of "impact", when some of its elements have become points.
format: 1
model: axisymmetric
grid: { cell: 1.9 }
materials:
  copper: { model: von-mises, E: 117000, nu: 0.35, density: 0.00893, yield: 157 + 425 * ep }
bodies:
  bar:
    method: fem
    material: copper
    shape: { box: [[0, 0], [3.8, 11.4]] }
    element: quad4
    divisions: [2, 6]
    points: 2
    convert: { plastic-strain: 0.2 }
    initial: { velocity: { y: -190 } }
probes:
  length: { field: position.y, at: [0, 11.4] }
  foot: { field: position.x, at: [3.8, 0] }
  plastic: { field: plastic-strain, reduce: mean }
output: { fields: false }
stages:
  - name: impact
    type: dynamic
    duration: 0.012
    steps: 12
    newmark: { beta: 0.3025, gamma: 0.6 }
    conditions:
      anvil: { where: { y: 0 }, displacement: { y: 0 } }
