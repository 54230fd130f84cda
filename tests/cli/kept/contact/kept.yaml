# Stored after step 2 of "drag".
format: 1
model: plane-strain
grid: { cell: 0.5 }
materials:
  stone: { model: elastic, E: 10000, nu: 0.25 }
bodies:
  block: { material: stone, shape: { box: [[0, 0], [1, 0.5]] }, points: 2 }
  floor: { method: fem, material: stone, shape: { box: [[-0.5, -0.5], [2, 0]] }, element: quad4, divisions: [6, 1] }
  lid: { method: rigid, shape: { box: [[-0.5, 0.5], [1.5, 0.75]] } }
interactions:
  below: { contact: [block, floor], friction: 0.3 }
  above: { contact: [lid, block], friction: 0.6 }
probes:
  friction: { field: reaction.x, interaction: below }
  travel: { field: displacement.x, reduce: mean, body: block }
  sinking: { field: displacement.y, reduce: mean, body: lid }
output: { fields: false }
stages:
  - name: press
    conditions:
      base: { where: { y: -0.5 }, displacement: { x: 0, y: 0 } }
      guide: { body: lid, displacement: { x: 0 } }
      weight: { body: lid, force: { y: -50 } }
  - name: drag
    steps: 4
    conditions:
      guide: { body: lid, displacement: { x: 0.04 } }
