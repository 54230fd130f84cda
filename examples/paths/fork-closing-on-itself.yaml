format: 1
title: One prong of a fork is pressed on to the other, and lifted off again
reference: >-
  Two equal cantilevers of tip stiffness k = E t^3 / 4 L^3. The lower has a tooth that ends a gap g short of the upper, and only the tooth's
  outer edge touches. A load k s above that edge moves the upper prong by s until the gap closes. Beyond that the upper moves by (s + g) / 2 and
  the lower by (s - g) / 2. The gap is less than a cell, and must neither carry load while open nor stick once closed.
model: plane-stress
parameters: { L: 24, g: 0.2, E: 2.0e+5, k: E / (4 * L^3) }
grid: { cell: 0.5 }
materials:
  steel: { model: elastic, E: E, nu: 0 }
bodies:
  fork: { method: fem, material: steel, shape: { mesh: fork.msh } }
interactions:
  itself: { contact: [fork, fork] }
stages:
  - name: near
    conditions:
      back: { where: { x: 0 }, displacement: { x: 0, y: 0 } }
      load: { where: { x: L, y: 4 }, force: { y: -0.15 * k } }
  - name: press
    steps: 5
    conditions:
      load: { where: { x: L, y: 4 }, force: { y: -k } }
  - name: lift
    steps: 5
    conditions:
      load: { where: { x: L, y: 4 }, force: { y: 0.5 * k } }
probes:
  upper: { field: displacement.y, at: [L, 3.5] }
  lower: { field: displacement.y, at: [L, 0.5] }
expect:
  - { probe: upper, stage: near, value: -0.15, within: 3% }
  - { probe: lower, stage: near, value: 0, within: 0.003 }
  - { probe: upper, stage: press, value: -(1 + g) / 2, within: 3% }
  - { probe: lower, stage: press, value: -(1 - g) / 2, within: 3% }
  - { probe: upper, value: 0.5, within: 3% }
  - { probe: lower, value: 0, within: 0.003 }
