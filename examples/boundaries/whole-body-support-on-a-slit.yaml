format: 1
title: A layer with an upright slit is kept from moving sideways everywhere, and loaded on top
reference: >-
  Closed form. Confined compression sinks both lips alike, by q / M with M = 1000 * 0.7 / (1.3 * 0.4).
  The run warns that the body is cracked, which is meant.
# Warns "the body is cracked there": the slit is meant.
model: plane-strain
strain: small
materials: { m: { model: elastic, E: 1000, nu: 0.3 } }
bodies: { b: { method: fem, material: m, shape: { mesh: slit.inp } } }
stages:
  - name: load
    conditions:
      confine: { body: b, displacement: { x: 0 } }
      base: { where: { y: 0 }, displacement: { y: 0 } }
      q: { where: { y: 1 }, pressure: 10 }
probes:
  left: { field: displacement.y, at: [0.99, 1] }
  right: { field: displacement.y, at: [1.01, 1] }
  side: { field: displacement.x, reduce: min }
expect:
  - { probe: left, value: -10 * 0.52 / 700, within: 0.5% }
  - { probe: right, value: -10 * 0.52 / 700, within: 0.5% }
  - { probe: side, value: 0, within: 1.0e-8 }
variants:
  by surfaces: { stages.0.conditions.confine.where: { x: [0, 2] } }
