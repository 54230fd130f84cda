format: 1
title: The greatest bending stress of a simply supported wall, one element thick
reference: >-
  Beam theory. The moment is q L^2 / 8, and the probes scale the fibre stress to it. The field file must show the same peak.
model: plane-strain
strain: small
materials: { pile: { model: elastic, E: 6.9e6, nu: 0 } }
bodies:
  wall: { method: fem, material: pile, element: quad8, divisions: [1, 10], shape: { box: [[0, 0], [0.5, 10]] } }
stages:
  - name: load
    conditions:
      a: { where: { x: 0.25, y: 0 }, displacement: { x: 0, y: 0 } }
      b: { where: { x: 0.25, y: 10 }, displacement: { x: 0 } }
      q: { where: { x: 0 }, pressure: 10 }
probes:
  M: { field: stress.yy, at: [0.5, 5], scale: 0.25 / 6 }
  Mmax: { field: stress.yy, reduce: max, scale: 0.25 / 6 }
  w: { field: displacement.x, at: [0.25, 5] }
expect:
  - { probe: M, value: 125, within: 2% }
  - { probe: Mmax, value: 125, within: 2% }
variants:
  quad9: { bodies.wall.element: quad9 }
  tri6: { bodies.wall.element: tri6, bodies.wall.divisions: [2, 20] }
  quad4: { bodies.wall.element: quad4, bodies.wall.divisions: [4, 160] }
  points: { grid: { cell: 0.25 }, bodies.wall.method: mpm, bodies.wall.points: 4 }
  finite strain: { strain: finite }
