format: 1
title: A prop runs from a wall to the supported centre line of a half model
reference: >-
  Beam theory. A propped cantilever under an even load q puts 3 q L / 8 into its prop.
model: plane-strain
strain: small
materials:
  pile: { model: elastic, E: 6.9e6, nu: 0 }
  steel: { model: elastic, E: 2.1e8, nu: 0.3 }
bodies:
  wall: { method: fem, material: pile, element: quad8, divisions: [1, 10], shape: { box: [[8, -10], [8.5, 0]] } }
  slab: { method: fem, material: pile, element: quad8, divisions: [2, 1], shape: { box: [[0, -10], [7, -9]] } }
  soil: { method: fem, material: pile, element: quad8, divisions: [2, 2], shape: { box: [[0, -9], [7, 0]] } }
  prop: { method: truss, material: steel, area: 0.01, shape: { line: [[0, 0], [8, 0]] }, active: false }
stages:
  - name: start
    conditions:
      base: { where: { y: -10 }, displacement: { x: 0, y: 0 } }
      centre: { where: { x: 0 }, displacement: { x: 0 } }
  - name: dig
    activate: [prop]
    deactivate: [soil]
    conditions:
      earth: { where: { x: 8.5 }, pressure: 10 }
probes:
  tip: { field: displacement.x, at: [8.25, 0], body: wall }
  prop: { field: stress.xx, at: [4, 0], body: prop, scale: 0.01 }
  centre: { field: reaction.x, condition: centre }
expect:
  - { probe: prop, value: -37.5, within: 2% }
  - { probe: centre, value: 37.5, within: 2% }
variants:
  finite strain: { strain: finite }
  ground of points: { grid: { cell: 1 }, bodies.slab.method: mpm, bodies.soil.method: mpm }
  prop into the wall: { bodies.prop.shape.line: [[0, 0], [8.25, 0]] }
