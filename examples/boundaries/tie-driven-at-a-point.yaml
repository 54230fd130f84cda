format: 1
title: A block under a tied lid, which a ram pushes down at its middle
reference: >-
  Statics. A tie gives the whole top one displacement, so the block is squeezed evenly: every point of the top
  sinks by 0.01, and with nu = 0 the ram's force is E * 0.01 * 2.
model: plane-strain
strain: small
grid: { cell: 0.25 }
materials:
  m: { model: elastic, E: 10000, nu: 0 }
bodies:
  b: { method: fem, element: quad8, divisions: [8, 4], material: m, shape: { box: [[0, 0], [2, 1]] } }
stages:
  - name: push
    conditions:
      base: { where: { y: 0 }, displacement: { x: 0, y: 0 } }
      lid: { where: { y: 1 }, tie: y }
      ram: { where: { x: 1, y: 1 }, displacement: { y: -0.01 } }
probes:
  edge: { field: displacement.y, at: [0, 1] }
  middle: { field: displacement.y, at: [1, 1] }
  F: { field: reaction.y, condition: base }
  ram: { field: reaction.y, condition: ram }
expect:
  - { probe: edge, value: -0.01, within: 1% }
  - { probe: middle, value: -0.01, within: 1% }
  - { probe: F, value: 200, within: 1% }
  - { probe: ram, value: -200, within: 1% }
variants:
  points: { bodies.b.method: mpm }
  between nodes: { stages.0.conditions.ram.where.x: 0.3 }
