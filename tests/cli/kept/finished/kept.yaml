# Stored at its end. The test adds a stage.
format: 1
model: plane-strain
grid: { cell: 0.5 }
materials:
  metal: { model: von-mises, E: 1000, nu: 0.3, yield: 10 + 100 * ep }
bodies:
  points: { material: metal, shape: { box: [[0, 0], [1, 0.5]] }, points: 2 }
  elements: { method: fem, material: metal, shape: { box: [[1, 0], [2, 0.5]] }, element: quad4, divisions: [2, 1] }
interactions:
  joint: { bond: [points, elements] }
probes:
  force: { field: reaction.x, condition: pulled }
  plastic: { field: plastic-strain, reduce: mean }
output: { fields: false }
stages:
  - name: pull
    steps: 2
    conditions:
      left: { where: { x: 0 }, displacement: { x: 0 } }
      floor: { where: { y: 0 }, displacement: { y: 0 } }
      pulled: { where: { x: 2 }, displacement: { x: 0.1 } }
